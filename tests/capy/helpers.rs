//! The helpers.

use crate::{expect, holes, library};

#[test]
fn letter_case() {
    holes(&[
        ("upper 'straße ǆ'", "STRAßE Ǆ"),
        ("lower 'İΣ A'", "İσ a"),
        ("pascalCase '\"get-éa.b__cD\"'", "GetéaBCD"),
        ("camelCase 'Get item'", "getItem"),
        ("camelCase '_Get'", "gEt"),
        ("snakeCase 'HTTPGet x.y'", "h_t_t_p_get_x_y"),
        ("dasherize 'a_b c'", "a-b c"),
    ]);
}

#[test]
fn text() {
    holes(&[
        (r"indent 2 'a\n\n \nb'", "  a\n\n   \n  b"),
        ("len (indent 130 'a')", "131"),
        ("indent -1 'a'", "!cannot indent by -1"),
        ("trimPrefix 1 112", "12"),
        ("trimSuffix 'x' 'ab'", "ab"),
        ("[(unquote '\"') (unquote '\"\"a\"\"')]", "[\" \"a\"]"),
        ("escapeHtml '<\"&>'", "&lt;&quot;&amp;&gt;"),
    ]);
}

#[test]
fn escapes() {
    let applying = |helper| library(&[&format!("function v ; arg capture x raw ; write ({helper} x)")]);
    expect(
        &applying("unescape"),
        &[
            (r"v '\a\v\303\251\xc3\xa9\U0001F600\xe9'", "\x07\x0béé😀é"),
            (r#"v '"a\tb"'"#, "a\tb"),
            (r#"v '"a"b\t"'"#, r#""a"b\t""#),
            (r"v '\t\400'", r"\t\400"),
            (r"v '\t\ud800'", r"\t\ud800"),
            (r"v '\t\x4'", r"\t\x4"),
        ],
    );
    expect(&applying("decoded"), &[(r#"v '"a\\tb"'"#, "a\tb"), (r"v '\é\xZ\u00e9\a'", "éxZéa")]);
    expect(&applying("asString"), &[(r"v '\x08\u2028>\x7f\r'", "\"\\u0008\\u2028\\u003e\x7f\\r\"")]);
}

#[test]
fn literals_of_other_languages() {
    holes(&[
        ("toJSON [0.000001 0.0000001 1000000000000000000000.0 -0.0 1234567.5]", "[0.000001,1e-7,1e+21,0,1234567.5]"),
        ("[0.0001 100000.0 1000000.0 -0.0]", "[0.0001 100000 1e+06 -0]"),
        ("toJSONIndent {b: [[] 1], a: {}}", "{\n  \"a\": {},\n  \"b\": [\n    [],\n    1\n  ]\n}"),
        ("toPyLit {'<': '<', a: [null false 2.0]}", r#"{"<": "\u003c", "a": [None, False, 2]}"#),
    ]);
}

#[test]
fn lists() {
    holes(&[
        (
            "toJSON [(split '' ',') (split '' '') (split 'aé' '') (split '1--2--' '--')]",
            r#"[[""],[],["a","é"],["1","2",""]]"#,
        ),
        ("join '-' [1 null [2 null]]", "1--[2 <nil>]"),
        ("join '-' {a: 1}", ""),
        ("[(nonEmpty [0 null ' ' []]) (nonEmpty 'a')]", "[[0 []] []]"),
        ("[(len 'é') (len l) (len {a: 1}) (len true)]", "[2 3 1 0]"),
    ]);
}

#[test]
fn arithmetic_wraps_and_never_fails() {
    holes(&[
        ("div -9223372036854775808 -1", "-9223372036854775808"),
        ("mod -9223372036854775808 -1", "0"),
        ("mul 4611686018427387904 4", "0"),
        ("[(div -9 2) (mod -9 2) (div 1 0) (mod 1 0)]", "[-4 -1 0 0]"),
        ("[(align 9 8) (align 9 -8) (percent 1 8) (percent 9 8) (percent -1 8)]", "[16 9 12 100 0]"),
        ("[(add -1.9 ' 7') (add true '1.5')]", "[6 0]"),
        ("stars '4'", "★★★★☆"),
    ]);
}

#[test]
fn patterns_are_read_as_re2_reads_them() {
    let matching =
        library(&["function m ; arg capture text raw ; arg capture pattern raw ; write (regex_match text pattern)"]);
    expect(
        &matching,
        &[
            (r"m 'é' '\w'", "false"),
            (r"m 'aé' 'a\b'", "true"),
            (r"m 'ab' 'a\Bb'", "true"),
            (r"m 'a-.' '^[\w-.]+$'", "true"),
            (r"m '1' '[^\d]'", "false"),
            (r"m '<a>' '\<a\>'", "true"),
            (r"m '{a}' '^{a}$'", "true"),
            (r"m 'aa' '^a{2}$'", "true"),
            (r"m 'a.b' '^\Qa.\Eb'", "true"),
            (r"m 'axb' '^\Qa.\Eb'", "false"),
            (r"m '[&]' '^[][&&]+$'", "true"),
            (r"m 'A' '^[[:upper:]]$'", "true"),
            (r"m 'A' '\101'", "true"),
            (r"m 'Aλ' '^\p{^Greek}\x{3bb}'", "true"),
            (r"m 'a' '(a'", "!invalid regular expression"),
            (r"m 'aa' '(a)\1'", "!invalid regular expression"),
        ],
    );
}
