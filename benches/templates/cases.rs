//! The templates that lacevm renders. To measure another language, add its source here.

use lacevm::Language;

use crate::pages::Page;

pub struct Case {
    pub name: &'static str,
    pub page: Page,
    pub language: Language,
    pub source: &'static str,
}

pub const ALL: &[Case] = &[
    Case {
        name: "table",
        page: Page::Table,
        language: Language::Cottle,
        source: "<table>{for row in rows:<tr{if row.active: class=\"on\"}><td>{row.name}</td>\
                 {for cell in row.cells:<td>{cell}</td>}</tr>}</table>",
    },
    Case {
        name: "escaped",
        page: Page::EscapedTable,
        language: Language::Cottle,
        source: "{wrap html:<table>{for row in rows:<tr{if row.active: class=\"on\"}><td>{row.name}</td>\
                 {for cell in row.cells:<td>{cell}</td>}</tr>}</table>}",
    },
    Case {
        name: "page",
        page: Page::Inbox,
        language: Language::Cottle,
        source: "{wrap html:<html><head><title>{title}</title></head><body><h1>Hello, {user.name}!</h1>\
                 {if user.admin:<a href=\"/admin\">Settings</a>}<p>You have {unread} new messages.</p><ul>\
                 {for message in messages:<li><b>{message.from}</b>: {message.subject}</li>}</ul></body></html>}",
    },
    Case {
        name: "copper",
        page: Page::EscapedTable,
        language: Language::Copper,
        source: "<table><% for row in range(rows) %><tr<% if row.active %> class=\"on\"<% end %>>\
                 <td><% html(row.name) %></td>\
                 <% for cell in range(row.cells) %><td><% html(cell) %></td><% end %></tr><% end %></table>",
    },
    Case {
        name: "codepurify",
        page: Page::Table,
        language: Language::Codepurify,
        source: "<table>{|loop row in rows|}<tr{|if row.active|} class=\"on\"{|/if|}><td>{|row.name|}</td>\
                 {|loop cell in row.cells|}<td>{|cell|}</td>{|/loop|}</tr>{|/loop|}</table>",
    },
];
