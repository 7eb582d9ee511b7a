//! The statements and expressions of a body.

use crate::{expect, holes, judge, library, run, transpile};

#[track_caller]
fn writes(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(body, expected)| judge(body, run(body), expected));
}

/// Checks bodies, each with the key `x` that it leaves.
#[track_caller]
fn leaves(cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        let function = format!("function go ; {body}");
        let library = library(&["context ; n 3 ; x [ a b ]", &function, "file_template ; write context.x"]);
        judge(body, transpile(&library, "go"), expected);
    }
}

#[test]
fn strings_and_holes() {
    writes(&[
        (r"write '\q\'\t\${n}$n${n}'", "q'\t${n}$n3"),
        ("write `a\r\nend\n # b`", "a\nend\n # b"),
        (r#"write "${join \", \" l}|${join '\\t' [\"a\",\"\\\"\"]}""#, "a, b, c|a\t\""),
        (r#"write `${"}" | upper}${"a\"b"}${len {a: {}}}`"#, "}a\"b1"),
        ("write [1,\n 2]", "[1 2]"),
        ("write '${n'", "!has no `}`"),
        ("write '${}'", "!expected a value"),
    ]);
}

#[test]
fn a_template_is_written_as_it_stands() {
    let template = "function go\n  template\n    a\\${n} `\n\n      ${join \"\\t\" [1 2]}\n    end\n  end\nend\ncontext\n n 3\nend";
    expect(template, &[("go", "a\\3 `\n\n  1\t2\nend\n")]);
    expect(&template.replace('\n', "\r\n"), &[("go", "a\\3 `\n\n  1\t2\nend\n")]);
    expect("function go\n  template\nleft\n  end\nend", &[("go", "left\n")]);
}

#[test]
fn pipes_pass_the_last_argument() {
    holes(&[
        ("n | sub 10 | mul (n | add 1) | stars", "★★★★★"),
        ("s|upper|trimPrefix 'P'|indent 1", " EAR"),
        ("',' | split 'a,b' | join '+'", "a+b"),
        ("toJSON (n == 3)", "true"),
        ("(s)", "pear"),
        ("0 | arg", ""),
        ("s | upper 1", "!upper takes 1 argument, and got 2"),
    ]);
}

#[test]
fn paths_are_lenient_in_the_output_pass() {
    holes(&[
        ("l[1.0]", "b"),
        ("l['-1']", "c"),
        ("context['l'][0]", "a"),
        ("toJSON [l[1.5] l[3] l[-4] l.x m.a.b l[true]]", "[null,null,null,null,null,null]"),
        ("toJSON [ghost ghost.x s.x n[0]]", r#"["","","",""]"#),
    ]);
    leaves(&[
        ("set context.x [context.ghost.y x[9]]", "[<nil> <nil>]"),
        ("set context.x ghost", "!unknown name: ghost"),
    ]);
    leaves(&[("set context.x n.y", "!cannot look for `y` in an integer")]);
}

#[test]
fn comparisons() {
    holes(&[
        (
            "[(2 == 2.0) (null == m.x) (null == '') (true == 1) (m == m) ('a' != 'a')]",
            "[true true false false false false]",
        ),
        ("[(9007199254740993 > 9007199254740992) (1 <= 0.5) ('é' >= 'z') (not not 5)]", "[true false true true]"),
        ("null < 1", "!cannot order null and an integer"),
    ]);
}

#[test]
fn targets() {
    leaves(&[
        ("set context.x[-2] null ; set context.x[0].a[1] n", "[map[a:map[1:3]] b]"),
        ("append context.x[0] 1 ; prepend context.x[0] 0", "[[0 1] b]"),
        ("append context.x context.x ; set context.x[2][0] 'c'", "[a b [c b]]"),
        ("merge context.x {b: 1} ; merge context.x {a: 2, b: 3}", "map[a:2 b:3]"),
        ("set context.x {a: 1, b: 2, c: 3} ; delete context.x.a ; delete context.x.y.z", "map[b:2 c:3]"),
        ("delete context.x[0]", "[b]"),
        ("set context.x[(sub (len x) 1)] x[0]", "[a a]"),
        ("delete context.x[2]", "!index 2 is out of range"),
        ("set context.x['0'] 1", "!must be an integer"),
        ("set context.n.y 1", "!cannot look for `y` in an integer"),
        ("merge context.x[0] {}", "!an item of a list"),
        ("merge context.x []", "!merge needs a map"),
        ("set context 1", "!`context` cannot be changed"),
        ("set x 1", "!`x` cannot be changed"),
    ]);
}

#[test]
fn a_loop_variable_changes_alone_and_in_both_passes() {
    writes(&[("for i, v in [[1] [2]] ; append v i ; write v ; end", "[1 0][2 1]")]);
    leaves(&[("for v in x ; set v {was: v} ; append context.x v ; end", "[a b map[was:a] map[was:b]]")]);
    writes(&[("for n in l ; loop n in [n n] ; write n ; end ; end ; write n", "aabbcc3")]);
}

#[test]
fn loops_take_maps_in_key_order() {
    writes(&[
        ("for k, v in {b: 1, B: 2, a: 3} ; write `${k}${v}` ; end", "B2a3b1"),
        ("for v in 1 ; write v ; end", "!cannot loop"),
    ]);
}

#[test]
fn a_head_runs_only_in_a_pass_for_which_it_holds_something() {
    writes(&[
        ("if ghost ; write 1 ; else ; write 2 ; end", "2"),
        ("if ghost ; set context.x 1 ; end", "!unknown name"),
        ("if 1 < 'a' ; end ; for v in 1 ; end ; write 'ok'", "ok"),
        ("if 1 < 'a' ; write '' ; end", "!cannot order"),
        ("if false ; error 'no' ; else if ghost ; write 1 ; end", ""),
        ("run: ; write n ; set context.n 4 ; write n", "33"),
    ]);
}

#[test]
fn a_capture_shows_its_text_only_in_a_write() {
    let both = library(&[
        "function v ; arg capture k ; if k == 'a' ; write `${context.m[k]}${len k}` ; end ; set context.m[k] '${k}'",
        "file_template ; write `${body} ${m}`",
    ]);
    expect(&both, &[("v 'a'\nv 'a'\nv a", "33a1 map[a:a]")]);
}

#[test]
fn the_context_is_typed_by_its_words() {
    let context = "context ; a \"true\" ; b -1.5e3 ; c inf ; d [ [] 07 ] ; e [a b] ; f x#y";
    let expected = r#"{"a":true,"b":-1500,"c":"inf","d":[[],7],"e":"[a b]","f":"x"}"#;
    expect(&library(&[context, "file_template ; write (toJSON context)"]), &[("", expected)]);
}
