//! Text, tokens, delimiters and trimmers.

use lacevm::{Compiler, Data, ErrorKind, Language, Severity, Trim};

use crate::{check, check_errors, check_values, render, render_with};

#[test]
fn text_and_escapes() {
    check(&[("", ""), ("a: 'b'", "a: 'b'"), (r"\{\|\}\\\n\é", r"{|}\né"), ("end\\", "end\\")]);
    check_values(&[(r"'it\'s {|}'", r#""it's {|}""#), ("\"two\nlines\\\\\"", "\"two\nlines\\\\\"")]);
}

#[test]
fn the_token_after_a_command_is_dropped() {
    check(&[("{7 8}", "7"), ("{len('ab'))}", "2"), ("{_ isn't}x", "x"), ("{_ '}' still|1}", "1"), ("{_}", "")]);
    check_errors(&[("{7 8 }", "expected `}` or `|`"), ("{_ 'open}", "finish this string"), ("{_ a {b}}", "comment")]);
}

#[test]
fn a_command_word_alone_is_a_variable() {
    let data = Data::new().with("if", 1).with("set", 2).with("else", 3);
    assert_eq!(render_with(&Compiler::new(), "{if}{set | else}{echo if + 3}", &data).unwrap(), "1234");
    check_errors(&[("{return}", "expected an expression")]);
}

#[test]
fn operators_bind_by_level_and_from_the_left() {
    check_values(&[
        ("2 + 3 * 4 - 6 / 3 % 5", "12"),
        ("20 - 5 - 3", "12"),
        ("1 || 0 && 0", "<false>"),
        ("3 > 2 > 1", "<false>"),
        ("-2 * -+-3", "-6"),
        ("!!'a' = (1 < 2)", "<true>"),
        ("-[5, 6][1]", "-6"),
        ("+'7'", "\"7\""),
    ]);
}

#[test]
fn map_literals_count_their_own_keys() {
    check_values(&[
        ("[1 2, 3,]", "[1, 2, 3]"),
        ("[4: 'a', 'b', 1: 'c', 'd']", r#"[4: "a", "b", "c", "d"]"#),
        ("[0 + 0: 'a', 'b'][0]", "\"b\""),
        ("['k': 1, 'k': 2]", r#"["k": 1, "k": 2]"#),
        ("[[1]: 'list', 1 = 1: 'truth'][[0: 1]]", "\"list\""),
    ]);
}

#[test]
fn an_error_says_what_was_expected_and_where() {
    check_errors(&[
        ("{}", "expected an expression, found `}`"),
        ("{1 == 1}", "expected an expression, found `=`"),
        ("a } b", "found `}`"),
        ("{if 1:open", "expected `}` to close this block"),
        ("{for x of y:}", "expected `in`, found `of`"),
        ("{declare x to 1}", "expected `as`"),
        ("{if 0:{(1}}", "expected `)`"),
        ("{([1])[0]}", "after the command"),
    ]);
    let place = render("é\n {1 + * 2}").unwrap_err().place().unwrap();
    assert_eq!((place.line, place.column), (2, 7));
}

#[test]
fn define_works_and_is_reported() {
    let program = Compiler::new().compile("{define x to 4}{x}", Language::Cottle).unwrap();
    assert_eq!(program.render_data(&Data::new()).unwrap(), "4");
    let report = program.entry("").check().unwrap();
    let [notice] = report.warnings() else { panic!("{report:?}") };
    assert_eq!(notice.severity(), Severity::Notice);
    assert!(notice.message().contains("`declare`"));
}

#[test]
fn trimmers() {
    let source = "\n  a  b\t\n\n {' c '}\r\n\td \n ";
    for (trim, expected) in [
        (Trim::BlankLines, "a  b\t\n c d "),
        (Trim::Enclosing, "a  b c d"),
        (Trim::Repeated, " a b  c  d "),
        (Trim::Nothing, "\n  a  b\t\n\n  c \r\n\td \n "),
        (Trim::Custom(std::sync::Arc::new(|text| text.len().to_string())), "11 c 7"),
    ] {
        assert_eq!(render_with(&Compiler::new().trim(trim), source, &Data::new()).unwrap(), expected);
    }
    let error = Compiler::new().trim(Trim::BlockLines).compile("", Language::Cottle).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
}

#[test]
fn other_delimiters_and_escapes() {
    let compiler = Compiler::new().delimiters("«", "¦", "»").escape(Some('§'));
    assert_eq!(render_with(&compiler, r"{\}§««if 0:a¦else:«'§''»»", &Data::new()).unwrap(), r"{\}«'");
    let compiler = Compiler::new().delimiters("<?", "?|", "?>").escape(None);
    assert_eq!(render_with(&compiler, r"<<?'\'?|2?>?", &Data::new()).unwrap(), r"<\2?");
}

#[test]
fn delimiters_that_cannot_work_say_why() {
    for ([begin, separator, end], reason) in [
        (["<%", "|", "%>"], "starts like"),
        (["#", "|", "#"], "the same as"),
        (["{", "{|}", "}"], "complete first"),
        (["\\{", "|", "}"], "escape character"),
        (["", "|", "}"], "empty"),
    ] {
        let error = Compiler::new().delimiters(begin, separator, end).compile("text", Language::Cottle).unwrap_err();
        assert!(error.message().contains(reason), "{error}");
    }
    let compiler = Compiler::new().delimiters("{", "<>", "}");
    assert_eq!(render_with(&compiler, "{if 0:a<>else:b}", &Data::new()).unwrap(), "b");
    let error = render_with(&compiler, "{1<>2}", &Data::new()).unwrap_err();
    assert!(error.to_string().contains("`<>` cannot work after an expression"), "{error}");
}
