//! The pages that are measured: their data, and their templates for the rivals.

use askama::Template;
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Page {
    /// 100 rows: two nested loops, a condition, numbers and strings, and no escaping.
    Table,
    /// The same with HTML escaping, of names that need it.
    EscapedTable,
    /// A small page, escaped.
    Inbox,
}

/// Declares a page's data, and its template in the syntax that askama, minijinja and upon share.
macro_rules! page {
    ($name:ident { $($field:ident: $type:ty),* }, $extension:tt, $source:tt) => {
        #[derive(Serialize, Template)]
        #[template(ext = $extension, source = $source)]
        pub struct $name {
            $($field: $type),*
        }

        impl $name {
            const SOURCE: &str = $source;
        }
    };
}

macro_rules! table {
    ($name:ident, $extension:tt) => {
        page!(
            $name { rows: Vec<Row> },
            $extension,
            "<table>{% for row in rows %}<tr{% if row.active %} class=\"on\"{% endif %}><td>{{ row.name }}</td>\
             {% for cell in row.cells %}<td>{{ cell }}</td>{% endfor %}</tr>{% endfor %}</table>"
        );
    };
}

table!(Table, "txt");
table!(EscapedTable, "html");
page!(
    Inbox { title: String, user: User, unread: u32, messages: Vec<Message> },
    "html",
    "<html><head><title>{{ title }}</title></head><body><h1>Hello, {{ user.name }}!</h1>\
     {% if user.admin %}<a href=\"/admin\">Settings</a>{% endif %}<p>You have {{ unread }} new messages.</p><ul>\
     {% for message in messages %}<li><b>{{ message.from }}</b>: {{ message.subject }}</li>{% endfor %}</ul></body></html>"
);

#[derive(Serialize)]
struct Row {
    name: String,
    active: bool,
    cells: Vec<i64>,
}

#[derive(Serialize)]
struct User {
    name: String,
    admin: bool,
}

#[derive(Serialize)]
struct Message {
    from: String,
    subject: String,
}

/// A page's data, as the host program would hold it.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Model {
    Table(Table),
    EscapedTable(EscapedTable),
    Inbox(Inbox),
}

impl Page {
    pub fn model(self) -> Model {
        match self {
            Self::Table => Model::Table(Table { rows: rows(|index| format!("Item {index}")) }),
            Self::EscapedTable => Model::EscapedTable(EscapedTable {
                rows: rows(|index| match index % 4 {
                    0 => format!("Nuts & bolts <{index}>"),
                    1 => format!("\"Item\" {index}"),
                    _ => format!("Item {index}"),
                }),
            }),
            Self::Inbox => Model::Inbox(Inbox {
                title: "Inbox".into(),
                user: User { name: "Mia".into(), admin: true },
                unread: 3,
                messages: [("Ben", "Lunch?"), ("R&D", "The <new> build is out"), ("Noor", "Notes from Tuesday")]
                    .map(|(from, subject)| Message { from: from.into(), subject: subject.into() })
                    .into(),
            }),
        }
    }

    pub fn source(self) -> &'static str {
        match self {
            Self::Table => Table::SOURCE,
            Self::EscapedTable => EscapedTable::SOURCE,
            Self::Inbox => Inbox::SOURCE,
        }
    }

    pub fn is_escaped(self) -> bool {
        self != Self::Table
    }
}

impl Model {
    pub fn render_with_askama(&self) -> String {
        match self {
            Self::Table(page) => page.render(),
            Self::EscapedTable(page) => page.render(),
            Self::Inbox(page) => page.render(),
        }
        .unwrap()
    }
}

fn rows(name: fn(i64) -> String) -> Vec<Row> {
    let cells = |index: i64| (1..=5).map(|column| (index * 37 + column * 11) % 100).collect();
    (0..100).map(|index| Row { name: name(index), active: index % 3 == 0, cells: cells(index) }).collect()
}
