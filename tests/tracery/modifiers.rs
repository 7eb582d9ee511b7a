//! The reference's modifiers, and those of `english`.

use lacevm::{Compiler, ErrorKind};
use serde_json::json;

use crate::{render, render_with};

#[track_caller]
fn check(compiler: &Compiler, modifier: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let grammar = json!({"origin": format!("#w.{modifier}#"), "w": text});
        assert_eq!(render_with(compiler, &grammar, &[]).unwrap(), *expected, "{text:?}.{modifier}");
        assert_eq!(render_with(compiler, &grammar, &[("w", text)]).unwrap(), *expected, "input {text:?}.{modifier}");
    }
}

#[test]
fn the_references_quirks_are_kept() {
    let plain = Compiler::new();
    check(&plain, "capitalize", &[("ßig DEAL", "SSig DEAL"), ("𐐨x", "𐐨x"), ("", "")]);
    check(&plain, "capitalizeAll", &[("zoë's naïve 2nd", "Zoë'S NaïVe 2nd")]);
    check(&plain, "a", &[("Unit", "a Unit"), ("useful", "an useful"), ("heir", "a heir"), ("u🌊i", "an u🌊i")]);
    check(&plain, "s", &[("moth", "mothes"), ("wolf", "wolfs"), ("ivy", "ivies"), ("bay", "bays"), ("FOX", "FOXs")]);
    check(&plain, "ed", &[("sway", "swayd"), ("hop", "hoped"), ("pry", "pried"), ("wade", "waded")]);
    check(&plain, "firstS", &[("ray of  sun", "rays of  sun"), ("ash", "ashes ")]);
    check(&plain, "pluralize", &[("ox", "ox((.pluralize))")]);
}

#[test]
fn replace_is_javascripts() {
    for (modifier, expected) in [
        ("replace(o,0)", "m00n"),
        ("replace(oo,<$&$$$2>)", "m<oo$$2>n"),
        ("replace(oo,$'$`)", "mnmn"),
        ("replace(,_)", "_m_o_o_n_"),
        ("replace(m)", "undefinedoon"),
        ("replace()(o,a)", "maan"),
        ("replace()", "moon((.replace()))"),
    ] {
        check(&Compiler::new(), modifier, &[("moon", expected)]);
    }
    assert_eq!(render(json!({"origin": "#w.replace#"})).unwrap_err().kind(), ErrorKind::Processor);
}

#[test]
fn english_gives_correct_forms() {
    let english = Compiler::new().english(true);
    check(&english, "s", &[("wolf", "wolves"), ("gray Ox ", "gray Oxen "), ("", "")]);
    check(&english, "firstS", &[("leaf of  gold", "leaves of  gold"), ("ash", "ashes")]);
    check(&english, "ed", &[("sway", "swayed"), ("give up", "gave up"), ("quietly fly off", "quietly flew off")]);
    check(&english, "a", &[("useful tip", "a useful tip"), ("heir", "an heir")]);
    check(&english, "capitalizeAll", &[("zoë's naïve idea", "Zoë's Naïve Idea"), ("'élan' mcKay", "'Élan' McKay")]);
    check(&english, "capitalize", &[("an FBI", "An FBI")]);
    check(&english, "uppercase.possessive", &[("ada", "ADA's")]);
    check(&english.words("[pluralize]\nwolf = 'wolven'").unwrap(), "s", &[("old wolf", "old wolven")]);
}

#[test]
fn processors_take_and_give_text_as_it_prints() {
    let english = Compiler::new().english(true);
    let grammar = json!({"origin": "#w.escape_url# #w.escape_json# [k:#w.quote#]#k#", "w": "\"\\#1\""});
    assert_eq!(render_with(&english, &grammar, &[]).unwrap(), r##"%22%231%22 \"#1\" "\"#1\"""##);
    let grammar = json!({"origin": r"\[#w.escape_json#\]", "w": "\n"});
    assert_eq!(render_with(&english, &grammar, &[]).unwrap(), r"[\n]");
}
