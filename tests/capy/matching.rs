//! Tokens, the order of functions, captures and types.

use crate::{expect, library, transpile};

/// A function `v` that writes the text of its capture, and then a template that writes the values.
fn showing(capture: &str) -> String {
    library(&[
        "comments ; line // ; line REM",
        "type Digits ; pattern \"^\\\\d+$\"",
        "type Small ; base int ; options 1 2",
        "type Tiny ; base Small ; options 1",
        "type Quote ; base string ; options \"a b\"",
        &format!("function v ; arg capture x {capture} ; write x ; append context.all x"),
        "file_template ; write body ; for x in context.all ; write ` ${toJSON x}` ; end",
    ])
}

#[test]
fn an_expression_has_a_text_and_a_value() {
    expect(
        &showing("any"),
        &[
            ("v -012", "-12 -12"),
            ("v 10.0", "10 10"),
            ("v 99999999999999999999", "1e+20 100000000000000000000"),
            (r#"v 'a"\t'"#, r#""a\"\\t" "a\"\t""#),
            ("v `a\r\nb`", r#""a\\nb" "a\nb""#),
            ("v a . b[c==1]", r#"a.b[c == 1] "a.b[c == 1]""#),
            ("v not not x", r#"not not x "not not x""#),
            ("v not", r#"not "not""#),
            ("v (a.f)", r#"(a.f ) "(a.f )""#),
            ("v {b: [x\n 1], 'a': null}", r#"{"b": [x, 1], "a": null} {"a":null,"b":["x",1]}"#),
            ("v '${body}'", r#""${body}" "${body}""#),
            ("v a [0]", "!expected the end of the statement"),
            ("v [1", "!no function matches"),
            (&format!("v {}", "9".repeat(400)), "!no function matches"),
        ],
    );
}

#[test]
fn other_captures_take_tokens() {
    expect(&showing("ident"), &[("v été_1", r#"été_1 "été_1""#), ("v 1", "!<x:ident>")]);
    expect(&showing("dotted_ident"), &[("v a.b.c", r#"a.b.c "a.b.c""#), ("v a. b", "!found `.`")]);
    expect(&showing("raw"), &[(r"v 'a\n'", r#"a\n "a\\n""#), ("v `a`", "!<x:raw>")]);
    expect(&showing("word"), &[("v -x=07'a b'", r#"-x=07a b "-x=07a b""#), ("v 'a'b", "!found `b`")]);
    expect(&showing("tail"), &[("v a\t 'b\"' 01 // c", r#"a  "b\"" 01 "a  \"b\\\"\" 01""#), ("v", "!<x:tail>")]);
}

#[test]
fn types_are_checked_on_the_text() {
    expect(&showing("int"), &[("v 3.0", "3 3"), ("v a[0]", r#"a[0] "a[0]""#), ("v 'a'", "!expected an integer")]);
    expect(&showing("float"), &[("v 0.00001", "1e-05 0.00001"), ("v null", "!expected a number")]);
    expect(&showing("bool"), &[("v false", "false false"), ("v 0", "!true or false")]);
    expect(&showing("Digits"), &[("v '007'", r#"007 "007""#), ("v '٣'", "!expected Digits")]);
    expect(&showing("Tiny"), &[("v 01", "1 1"), ("v 2", "!Tiny"), ("v 3", "!Small"), ("v a", "!an integer")]);
    expect(&showing("Quote"), &[("v 'a b'", r#""a b" "a b""#), ("v a", "!a string")]);
}

#[test]
fn a_default_has_a_text_and_a_value() {
    expect(&showing("string default \"a\\\"b\" \"doc\""), &[("v", r#""a\"b" "a\"b""#)]);
    expect(&showing("Small default 2"), &[("v", "2 2"), ("v 1", "1 1"), ("v =", "!<x:Small>")]);
    expect(&showing("default true"), &[("v", r#"true "true""#)]);
    expect(&showing("bool default true"), &[("v", "true true")]);
    expect(&showing("\"what it is\""), &[("v 1", "1 1")]);
}

#[test]
fn lines_that_say_nothing_are_skipped() {
    expect(
        &showing("int"),
        &[
            ("", ""),
            ("#!/usr/bin/env capy\n\n  // (\nREMARK\nv 1\r\n\r\n", "1 1"),
            ("\u{feff}v 1", "1 1"),
            ("v 1\n#!", "!no function matches"),
            ("v 1)", "!closes nothing"),
            ("// old\rv 1\r", "!CR alone"),
            ("v \x0c", "!unexpected character"),
            ("v 'a\n'", "!not closed"),
        ],
    );
}

#[test]
fn functions_are_tried_by_priority_then_literals_then_name() {
    let functions = library(&[
        "function z ; arg literal a.b ; write 'dotted'",
        "function y ; arg literal a ; arg capture x tail ; write 'y'",
        "function x ; arg literal a ; arg capture x word ; write 'x'",
        "function w ; bare ; arg capture x tail ; write 'any'",
        "function urgent ; priority 1 ; arg capture x ident ; arg literal ! ; write 'urgent'",
    ]);
    expect(&functions, &[("a . b", "dotted"), ("a c", "x"), ("a c d", "y"), ("b", "any"), ("a !", "urgent")]);
}

#[test]
fn a_literal_splits_punctuation_and_a_failed_attempt_mends_it() {
    let functions = library(&[
        "function a ; arg literal < ; arg literal - ; arg capture x ident ; write `a ${x}`",
        "function b ; arg literal < ; arg capture x tail ; write `b ${x} ${col}`",
        "function c ; arg capture x any ; arg literal , ; arg literal < ; arg capture y any ; write `${x}|${y}`",
    ]);
    expect(&functions, &[("<-x", "a x"), ("<-- x", "b -- x 1"), ("a > b ,< c < d", "a > b|c < d")]);
}

#[test]
fn a_later_entry_replaces_an_earlier_one() {
    let twice = library(&["function a ; write 1", "context ; n 1", "function a ; write n", "context ; n 2"]);
    expect(&twice, &[("a", "2")]);
    expect(&twice.replace('\n', "\r\n"), &[("a", "2")]);
}

#[test]
fn a_capture_is_the_same_however_it_is_stored() {
    let source = library(&[
        "function v ; arg capture x ; append context.l x ; write `${x}=`",
        "file_template ; write `${body}${toJSON l}`",
    ]);
    let script = "v 7\nv 007\nv -2147483648\nv 2147483648\nv a.b\nv a[ 1 ]";
    let expected = r#"7=7=-2147483648=2147483648=a.b=a[1]=[7,7,-2147483648,2147483648,"a.b","a[1]"]"#;
    assert_eq!(transpile(&source, script).unwrap(), expected);
}
