//! Pieces, escapes and the values of symbols.

use lacevm::{Compiler, ErrorKind, Language};
use serde_json::json;

use crate::{check, outcomes, render};

#[test]
fn tags_name_symbols_exactly() {
    check(
        json!({"tide pool": "#fish# fry", "fish": ["cod"], "undefined": "?"}),
        &[
            ("<#tide pool#>", "<cod fry>"),
            ("#Fish# # fish#", "((Fish)) (( fish))"),
            ("a##b", "a?b"),
            ("{fish}", "{fish}"),
        ],
    );
}

#[test]
fn unbalanced_delimiters_leave_text() {
    check(
        json!({"w": "reed"}),
        &[("#w# no. #9", "reed no. 9"), ("[so #w#", "so #w#"), ("] #w# [ #w#", "] #w# [ reed")],
    );
}

#[test]
fn a_piece_keeps_only_its_last_backslash() {
    check(
        json!({"w": r"\ice", "odd": r"\\\\"}),
        &[
            (r"\#w\# \[w\]", "#w# [w]"),
            (r"p\\q", r"p\q"),
            (r"p\\q\\r", r"pq\r"),
            (r"#w# gone\", "ice"),
            ("#w.capitalize# #w.a#", "ice a ice"),
            // Three backslashes travel, and the third pairs with that of the next piece.
            ("#odd##w#", r"\\ice"),
        ],
    );
}

#[test]
fn the_rule_of_a_missing_symbol_is_scanned() {
    check(json!({}), &[(r"#p\#q#", "((p#q))"), ("#ghost.s.nope(1)#", "((ghost))s((.nope))")]);
}

#[test]
fn entries_that_are_not_text() {
    assert_eq!(
        outcomes(json!({"origin": "<#v##none#>", "v": ["w", 4, null, {"value": "x"}, []], "none": []})),
        ["<>", "<w>"]
    );
    assert_eq!(render(json!({"origin": "ok", "version": 3, "rows": [["x"]]})).unwrap(), "ok");
    for bad in [json!(3), json!(null), json!({}), json!([["x"]]), json!("#[p:1] [q:2]r#")] {
        let error = render(json!({"origin": "#v#", "v": bad})).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Type);
        assert!(error.place().is_some());
    }
}

#[test]
fn a_file_is_one_strict_json_object() {
    for source in ["[]", "{origin: 1}", r#"{"origin": ["a",]}"#] {
        assert_eq!(Compiler::new().compile(source, Language::Tracery).unwrap_err().kind(), ErrorKind::Syntax);
    }
}

#[test]
fn the_start_rule_is_a_tag() {
    let program = Compiler::new().compile(r##"{"pet": "#size# newt"}"##, Language::Tracery).unwrap();
    assert_eq!(program.render("[size:tiny]pet.s").unwrap(), "tiny newts");
    assert_eq!(program.render("origin").unwrap(), "((origin))");
}

#[cfg(feature = "copperlace")]
#[test]
fn json_is_told_apart_by_its_references() {
    let detect = |grammar: serde_json::Value| {
        Compiler::new().name("bot.json").compile(&grammar.to_string(), None).map(|program| program.language())
    };
    assert_eq!(detect(json!({"origin": "{svg #w#} {other}", "w": "x"})).unwrap(), Language::Tracery);
    assert_eq!(detect(json!({"origin": "[k:v]#k.s#"})).unwrap(), Language::Tracery);
    assert_eq!(detect(json!({"origin": "#1 and #2 {w}", "w": "x"})).unwrap(), Language::Copperlace);
    assert_eq!(detect(json!({"origin": "plain"})).unwrap(), Language::Copperlace);
    for reference in ["{w}", "{ w! | trim }", "{% v:=w %}", "{% for v in w %}"] {
        let error = detect(json!({"origin": format!("#w# {reference}"), "w": ["x"]})).unwrap_err();
        assert!(error.to_string().contains("could be Tracery or Copperlace"), "{error}");
    }
}
