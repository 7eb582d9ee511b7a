//! Tokens, operators, helpers and what prints.

use lacevm::{Compiler, Data, Function, Value};
use serde_json::json;

use crate::LANGUAGE;
use crate::template::{data, prints, render_with};

#[test]
fn text_and_comments() {
    prints(
        json!({}),
        &[
            ("100%> <\r\n% <%%>!", "100%> <\r\n% !"),
            ("a<% // 5% off\n safe(1) // %>b", "a1b"),
            ("a<% /* %>b<% */ %>c<% /*/ %>d", "ac"),
            ("a<%", "a"),
            ("<% safe('%>') safe(9%5)%>", "%>4"),
            ("<% let rule = %><hr><% rule rule %>", "<hr><hr>"),
        ],
    );
}

#[test]
fn escapes_are_replaced_one_after_another() {
    prints(
        json!({}),
        &[
            (r#"<% safe("\t\r\n\"\'\x") %>"#, "\t\r\n\"'\\x"),
            (r#"<% safe("C:\\temp") %>"#, "C:\\\temp"),
            (r#"<% safe("\\" ") %>"#, "\\\" "),
            ("<% safe('é\n\"') %>", "é\n\""),
        ],
    );
}

#[test]
fn operators() {
    prints(
        json!({"min": i64::MIN, "no": false}),
        &[
            ("<% safe(2 + 3 * 4 - 10 / 3 % 2) %>", "13"),
            ("<% safe(-(1 - 3) * -2) %>", "-4"),
            ("<% safe(-9 / 4) safe(-9 % 4) %>", "-2-1"),
            (
                "<% safe(min - 1) %> <% safe(min / -1 == min && -min == min && min % -1 == 0) %>",
                "9223372036854775807 true",
            ),
            ("<% safe(no && absent || !no && 1 <= 1 != 2 >= 3) %>", "true"),
            ("<% safe(html('<') == '&lt;') safe('a' != safe('a')) %>", "truefalse"),
        ],
    );
}

#[test]
fn appending_leaves_other_holders_of_the_string_alone() {
    prints(
        json!({"s": "x"}),
        &[
            ("<% let a = s + 'y' let b = a let a = a + 'z' let a = a + a safe(a) safe(b) safe(s) %>", "xyzxyzxyx"),
            ("<% let a = s + 'y' for i in fromTo(1, 2) let a = a + if i == 2 break else '!' end end safe(a) %>", "xy!"),
            ("<% let a = safe(s) let a = a + s a %>", "!UNSAFE!"),
        ],
    );
}

#[test]
fn only_safe_strings_print() {
    prints(
        json!({"s": "<", "n": 1, "blank": "", "list": [null, "", ["a", 2]]}),
        &[
            ("<% s %>|<% n %>|<% n == 1 %>|<% len %>", "!UNSAFE!|!UNSAFE!|!UNSAFE!|!UNSAFE!"),
            ("[<% blank nil %>]", "[]"),
            ("<% list %>|<% safe(list) %>", "!UNSAFE!!UNSAFE!|a2"),
            ("<% let h = {'k': html(s)} h.k h['k'] html(h.k) %>", "&lt;&lt;&amp;lt;"),
            (r#"<% html("<a b='c' d=\"&\">") %>"#, "&lt;a b=&#39;c&#39; d=&#34;&amp;&#34;&gt;"),
        ],
    );
}

#[test]
fn whole_numbers_in_data_are_ints() {
    prints(
        json!({"two": 2.0, "half": 0.5, "huge": 1e21, "tiny": 1e-7}),
        &[
            ("<% safe(two * 3) safe(two == 2) for i in fromTo(1, two) safe(i) end %>", "6true12"),
            ("<% safe(half) %> <% html(huge) %> <% safe(tiny) %>", "0.5 1000000000000000000000 0.0000001"),
        ],
    );
}

#[test]
fn hashes() {
    prints(
        json!({"k": "b", "h": {"none": null, "é": 1, "z": 2}}),
        &[
            ("<% for e in range({'b': 1, k: 2, safe('a'): 3}) safe(e.Key) safe(e.Value) end %>", "a3b2"),
            ("<% for e in range({safe('a'): 3}) e.Key end %>", "!UNSAFE!"),
            ("<% for e in range(h) safe(e['Key']) %>=<% safe(e.Value) %>;<% end %>", "none=;z=2;é=1;"),
            ("<% let n = 0 let h = {'b': capture let n = n + 1 end, 'a': n} safe(h.a) %>", "1"),
        ],
    );
}

#[test]
fn helpers() {
    prints(
        json!({"list": [1, 2], "gone": null, "name": "gone"}),
        &[
            ("<% safe(len('né')) safe(len(list)) %>", "32"),
            (
                "<% safe(hasPrefix('abc', 'ab')) safe(hasSuffix('abc', 'ab')) safe(hasSuffix(nil, nil)) %>",
                "truefalsetrue",
            ),
            ("<% for i in rangeInt(nil, 2) safe(i) end for i in rangeFromTo(2, 3) safe(i) end %>", "0123"),
            ("<% for i in fromTo(9223372036854775806, 9223372036854775807) safe(i % 10) end %>", "67"),
            (
                "<% safe(has('list')) safe(has(name)) safe(has('na' + 'me')) safe(has('l' + 'en')) %>",
                "truefalsetruetrue",
            ),
            ("<% let own = 1 let ask = has safe(ask('own')) safe(ask('list')) %>", "falsetrue"),
            ("<% if true let list = nil end safe(has('list')) safe(list) %>", "true"),
        ],
    );
}

#[test]
fn data_and_let_hide_helpers() {
    prints(
        json!({"len": 4, "html": null}),
        &[
            ("<% safe(len) html('<') %>", "4&lt;"),
            ("<% html('<') if true let html = safe end html('<') %>", "&lt;<"),
            ("<% let range = fromTo for i in range(1, 2) safe(i) end %>", "12"),
        ],
    );
    let stars = Function::pure(|_| Ok(Value::safe("***")));
    assert_eq!(render_with(&Compiler::new(), "<% html('<') %>", &Data::new().with("html", stars)).unwrap(), "***");
}

#[test]
fn inputs_are_plain_strings_that_hide_data() {
    let source = "<% name html(name) safe(has('name')) safe(has('na' + 'me')) safe(n) %>";
    let entry = Compiler::new().compile(source, LANGUAGE).unwrap().entry("").inputs(["name"]).prepare().unwrap();
    let mut renderer = entry.renderer();
    renderer.data(&data(json!({"name": "old", "n": 1}))).set("name", "<% 1 %>");
    assert_eq!(renderer.item(0).unwrap(), "!UNSAFE!&lt;% 1 %&gt;truetrue1");
}

#[test]
fn the_host_adds_and_replaces_helpers() {
    let bold = Function::pure(|args| Ok(Value::safe(format!("<b>{}</b>", args[0].as_str().ok_or("no string")?))));
    let compiler = Compiler::new()
        .function("bold", bold.arity(1..=1))
        .function("len", Function::pure(|_| Ok("many".into())))
        .file("part", "<% bold('b') %>");
    let render = |source| render_with(&compiler, source, &Data::new()).map_err(|error| error.message().to_owned());
    assert_eq!(
        render("<% bold('a') t('part', nil) safe(len('x')) len('x') %>").unwrap(),
        "<b>a</b><b>b</b>many!UNSAFE!"
    );
    assert_eq!(render("<% safe(has('bold')) safe(has('bo' + 'ld')) %>").unwrap(), "truetrue");
    assert_eq!(render("<% bold(1) %>").unwrap_err(), "the function failed: no string");
    assert!(render("<% bold('a', 'b') %>").unwrap_err().starts_with("wrong number of arguments"));
}
