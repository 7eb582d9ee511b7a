//! Each escaper's output, read back by an independent parser.

use html5gum::{Token, Tokenizer};
use lacevm_vm::processors::Builtin::*;
use proptest::prelude::*;
use sqlparser::ast::{Expr, Value};
use sqlparser::dialect::{Dialect, PostgreSqlDialect, SQLiteDialect};
use sqlparser::parser::Parser;

use crate::{apply, check, seeded};

const AWKWARD: &str = "([ -~]|['\"\\\\&<>%+$`\n\t\u{1}\u{8}\u{c}\u{1f}\u{7f}é猫🌊\u{2028}]|&amp;|</p>|--|%41){0,12}";

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn html_reads_back_in_text_and_attributes(input in AWKWARD) {
        let escaped = apply(EscapeHtml, &input).unwrap();
        let page = format!("<p a=\"{escaped}\" b='{escaped}'>.{escaped}</p>");
        let tokens: Vec<_> = Tokenizer::new(&page).flatten().filter(|token| !matches!(token, Token::Error(_))).collect();
        let [Token::StartTag(tag), Token::String(text), Token::EndTag(_)] = &tokens[..] else { panic!("{tokens:?}") };
        let values: Vec<_> = tag.attributes.values().map(|value| &value[..]).collect();
        prop_assert_eq!(values, [input.as_bytes(); 2]);
        prop_assert_eq!(&text[1..], input.as_bytes());
    }

    #[test]
    fn json_reads_back(input in AWKWARD) {
        let literal = format!("\"{}\"", apply(EscapeJson, &input).unwrap());
        prop_assert_eq!(&serde_json::from_str::<String>(&literal).unwrap(), &input);
        prop_assert_eq!(literal, serde_json::to_string(&input).unwrap());
    }

    #[test]
    fn url_reads_back(input in AWKWARD) {
        let query = format!("q={}&r=1", apply(EscapeUrl, &input).unwrap());
        let pairs: Vec<_> = form_urlencoded::parse(query.as_bytes()).into_owned().collect();
        prop_assert_eq!(pairs, [("q".to_owned(), input), ("r".to_owned(), "1".to_owned())]);
    }

    #[test]
    fn sql_reads_back(input in AWKWARD) {
        let literal = apply(QuoteSql, &input).unwrap();
        for dialect in [&PostgreSqlDialect {} as &dyn Dialect, &SQLiteDialect {}] {
            let parsed = Parser::new(dialect).try_with_sql(&literal).unwrap().parse_expr().unwrap();
            prop_assert_eq!(parsed, Expr::value(Value::SingleQuotedString(input.clone())));
        }
    }

    #[test]
    fn shell_reads_back(input in AWKWARD) {
        let command = format!("echo {} end", apply(QuoteShell, &input).unwrap());
        prop_assert_eq!(shlex::split(&command).unwrap(), ["echo", &input, "end"]);
    }
}

#[cfg(unix)]
#[test]
fn the_shell_expands_nothing() {
    let input = "it's $HOME `echo a` $(echo b) * ~ \\ \"c\"\n!";
    let script = format!("printf %s {}", apply(QuoteShell, input).unwrap());
    let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
    assert_eq!(output.stdout, input.as_bytes());
}

#[test]
fn spellings_are_fixed() {
    check(EscapeHtml, &[("<a b='c'>&\"", "&lt;a b=&#39;c&#39;&gt;&amp;&quot;")]);
    check(EscapeJson, &[("\0\u{1f}\r/é", "\\u0000\\u001f\\r/é")]);
    check(EscapeUrl, &[("a b/é~?#", "a%20b%2F%C3%A9~%3F%23")]);
    check(QuoteSql, &[("O'Neil", "'O''Neil'"), ("", "''")]);
    check(QuoteShell, &[("O'Neil", r"'O'\''Neil'"), ("", "''")]);
}

#[test]
fn literals_that_cannot_hold_nul_refuse_it() {
    for processor in [QuoteSql, QuoteShell] {
        assert_eq!(apply(processor, "a\0b"), Err("input must not contain a NUL character"));
    }
}
