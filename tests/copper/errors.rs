//! What each error says, and where.

use serde_json::json;

use crate::template::fails;

#[test]
fn syntax() {
    fails(
        json!({}),
        &[
            ("é\n<%= x %>", "2:3: expected an expression, found `=`"),
            ("<% safe('a) %>", "1:9: this string is never closed"),
            ("<% safe(1.5) %>", "1:9: a number cannot have a fraction: floats come only from data"),
            ("<% 9223372036854775808 %>", "1:4: this number is larger than 9223372036854775807"),
            ("<% safe(“a”) %>", "1:9: expected an expression, found `“`"),
            ("<% if true h.end end %>", "1:14: expected a name, found the keyword `end`"),
            ("<% for 1 in x %>a<% end %>", "1:8: expected a name, found `1`"),
            ("<% let h = {'a': 1,} %>", "1:20: expected an expression, found `}`"),
            (
                "<% {'a': 1, '': 2, \"a\": 3} %>",
                "1:13: a key of a hash cannot be empty\n1:20: this hash already has the key \"a\"",
            ),
            ("<% if a %>1<% else if b %>2<% end %>", "1:4: this `if` has no `end`"),
            ("<% for a in b else end %>", "1:15: expected `end`, found `else`"),
            ("a<% end %>", "1:5: this `end` belongs to no open block"),
            ("<% safe(1", "1:10: expected `,` or `)`, found the end of the file"),
        ],
    );
}

#[test]
fn each_block_of_code_reports_its_own_error() {
    let source = "<% if a = 1 %>\n<% f({'k' 1, 'body': capture %>\n<% end }) %>\n<% let = 2 end %>";
    let expected =
        "1:9: expected an expression, found `=`\n2:11: expected `:`, found `1`\n4:8: expected a name, found `=`";
    fails(json!({}), &[(source, expected)]);
}

#[test]
fn rendering() {
    fails(
        json!({"h": {"a": {"b": 1}}, "list": [1], "half": 0.5}),
        &[
            ("a\r\n<% html(nobody.name) %>", "2:9: undefined name: nobody"),
            ("<% safe(1 + nothing) %>", "1:13: undefined name: nothing"),
            ("<% html(h.a.c) %>", "1:9: missing key \"c\" in a hash"),
            ("<% html(h.a.b.c) %>", "1:9: cannot read the key \"c\" of an int"),
            ("<% list[0] %>", "1:4: a list cannot be indexed"),
            ("<% h[0] %>", "1:4: an index needs to be a string, and got an int"),
            ("<% {1: 2} %>", "1:4: a hash's key needs to be a string, and got an int"),
            ("<% safe(2 * (1 / 0)) %>", "1:14: division by zero"),
            ("<% 'a' + 1 %>", "1:4: `+` needs two ints or two strings, and got a string and an int"),
            ("<% half < half %>", "1:4: `<` needs two ints, and got a float and a float"),
            ("<% nil != nil %>", "1:4: `!=` needs two ints, two strings or two bools, and got nil and nil"),
            ("<% if list end %>", "1:7: a condition needs a bool, and got a list"),
            ("<% !1 %>", "1:4: `!` needs a bool, and got an int"),
            ("<% for x in list end %>", "1:13: `for` needs a ranger, and got a list"),
            ("<% for x in range(nil) end %>", "1:13: range needs a list or a hash, and got nil"),
            ("<% for x in rangeInt(2, 1) end %>", "1:13: rangeInt cannot count down, from 2 to 1"),
            ("<% for x in fromTo(half, 1) end %>", "1:13: fromTo needs an int, and got a float"),
            ("<% for x, s in range(list) s.Size end %>", "1:28: missing key \"Size\" in a status"),
            ("<% hasPrefix(1, 'a') %>", "1:4: hasPrefix needs a string, and got an int"),
            ("<% len(h) %>", "1:4: len needs a string or a list, and got a hash"),
            ("<% safe() %>", "1:4: safe takes 1 argument, and got 0"),
            (
                "<% html(capture 1 h end) %>",
                "1:4: html needs nil, a bool, a number, a string or a list, and got a hash",
            ),
            ("<% continue %>", "1:4: `continue` is outside any loop of this file"),
        ],
    );
}
