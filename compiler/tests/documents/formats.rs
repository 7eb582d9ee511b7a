//! JSON, TOML and properties.

use lacevm_compiler::load::LoadOptions;

use crate::{marked, on_stack, read_as};

#[test]
fn json_is_strict() {
    for (text, expected) in [
        (r#"{"a": 1, "b": [-0.5e1, null, "\u00e9"], "a": {}}"#, "{a={} b=[-0.5e1 null 'é']}"),
        ("{\"a\": [1,\n]}", "2:1 JSON allows no trailing comma before `]`"),
        ("{a: 1}", "1:2 expected a key in double quotes, found `a`"),
        (r#"{"a": 01}"#, "1:7 expected a finite number, found `01`"),
        (r#"{"a": 1} x"#, "1:10 expected the end of the file, found `x`"),
        ("{\"a\": \"\t\"}", "1:8 a control character in a string must be escaped"),
        ("{\"a\": “x”}", "1:7 curly quote “ used as a string quote: expected a value, found `“`"),
        ("[]", "1:1 config root must be an object"),
    ] {
        assert_eq!(read_as("main.JSON", text), expected);
    }
}

#[test]
fn toml_values_become_json_values() {
    for (text, expected) in [
        (
            "z = [0x1F, +1_000, +1_0.5e+1, inf, 2024-01-05]\r[a.b]\rc = true",
            "{z=[31 1000 10.5e+1 'inf' '2024-01-05'] a={b={c=true}}}",
        ),
        ("a = \"\"\"\r\nx\r\ny \\  \r\n  z\\x41\\U0001F989\"\"\"\"", "{a='x\ny zA🦉\"'}"),
        ("a = '''\n\\n'''\nb = ''", "{a='\\n' b=''}"),
        ("a = 1\na = 2", "2:1 duplicate key"),
    ] {
        assert_eq!(read_as("main.toml", text), expected);
    }
}

#[test]
fn properties_split_at_dots_and_objects_win() {
    let text = "# note\\\na = lost\na.b : 1\n! note\nc\\ d  x\\\r\n   y\\u00e9\na = lost too\ne\n.=dot";
    assert_eq!(read_as("main.properties", text), "{a={b='1'} c d='xyé' e='' ={='dot'}}");
}

#[test]
fn places_survive_escapes() {
    for (name, text) in [
        ("main.json", r#"{"a": "\n\ud83e\udd89{x}\t"}"#),
        ("main.toml", "a = \"\"\"\r\n\\t\\\n   é{x}\"\"\""),
        ("main.properties", "a = \\t\\\n  {x}"),
    ] {
        assert_eq!(marked(name, text, "{x}", LoadOptions::default()), "{x}", "{name}");
    }
}

#[test]
fn nesting_is_limited() {
    let keys = ["k"; 79].join(".");
    let deep = [
        ("main.json", format!("{{\"a\": {}", "[".repeat(200_000))),
        ("main.toml", format!("a = {}", "[".repeat(200_000))),
        ("main.toml", format!("a = {}1{}", format!("{{{keys} = ").repeat(79), "}".repeat(79))),
        ("main.properties", format!("{}=1", "a.".repeat(200_000))),
    ];
    for (name, text) in deep {
        let error = on_stack(2048, || read_as(name, &text));
        assert!(error.contains("nesting limit exceeded"), "{name}: {error}");
    }
}
