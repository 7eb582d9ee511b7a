//! HOCON's syntax, merging and substitutions.

use lacevm_compiler::load::LoadOptions;

use crate::{load, marked, on_stack, read_as};

fn read(text: &str) -> String {
    read_as("main.conf", text)
}

#[track_caller]
fn assert_reads(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(read(text), *expected, "{text}");
    }
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|index| line(index) + "\n").collect()
}

#[test]
fn scalars_and_keys() {
    assert_reads(&[
        ("a = [1e+3, -0.5, 007, .5, 1., 1e999, true, truer]", "{a=[1e+3 -0.5 '007' '.5' '1.' '1e999' true 'truer']}"),
        ("a = x/y  1.50 \"z\" // gone", "{a='x/y  1.50 z'}"),
        ("a b . \"c.d\".\"\" : 1", "{a b ={ c.d={=1}}}"),
        ("a\n{ b\n=\n# why\n1 }", "{a={b=1}}"),
        ("a = \"\"\"x\r\ny\rz\"\"\"\"\rb = 2", "{a='x\ny\nz\"' b=2}"),
        ("a = \"\\ud83e\\udd89\\/\"", "{a='🦉/'}"),
        ("# nothing", "{}"),
    ]);
}

#[test]
fn syntax_errors_have_places() {
    assert_reads(&[
        ("a = 1\nb = why?", "2:8 `?` is not allowed outside quotes"),
        ("a = \"x\ny\"", "1:5 unclosed string"),
        ("a = \"\\ud83e\"", "1:6 invalid escape `\\ud83e`"),
        ("a {\n b = 1", "1:3 this bracket is never closed"),
        ("a = [1,,2]", "1:8 expected a value, found `,`"),
        ("a. = 1", "1:3 a path has an empty part"),
        ("a\nb = 1", "1:1 expected `=`, `:` or `{` after this key"),
        ("[1]", "1:1 config root must be an object"),
        (" \n", "1:1 main.conf is empty"),
        ("a = “Hi {b}”", "1:5 curly quote “ used as a string quote: expected `=`, `:` or `{`, found `}`"),
        ("a = \"Hi”", "1:8 curly quote ” used as a string quote: unclosed string"),
        ("a = \"“Hi”\" ?", "1:12 `?` is not allowed outside quotes"),
    ]);
}

#[test]
fn curly_quotes_that_parse_get_one_warning() {
    let (root, loader) = load("main.conf", "a = [“x”, “y”]", LoadOptions::default());
    assert_eq!(crate::outcome(&root), "{a=['“x”' '“y”']}");
    assert_eq!(loader.warnings.len(), 1);
    assert!(loader.warnings[0].message.contains("curly quotes"));
}

#[test]
fn merging() {
    assert_reads(&[
        ("a { x = 1 }, b = 2, a.y = 3, a.x = 4", "{a={x=4 y=3} b=2}"),
        ("a.b.x = 1, a { b = null, b.y = 2 }", "{a={b={y=2}}}"),
        ("b { l = [1], o.x = 1 }, a = ${b} { l += 2, o.y = 2 }", "{b={l=[1] o={x=1}} a={l=[1 2] o={x=1 y=2}}}"),
        ("b.o.x = 1, c.o.y = 2, a = ${b} ${c}", "{b={o={x=1}} c={o={y=2}} a={o={x=1 y=2}}}"),
        ("n = 1, a.x = 1, a = ${n}, a.y = 2", "{n=1 a={y=2}}"),
        ("a { x = 1, y = ${a.x} }, a.x = 2", "{a={x=2 y=2}}"),
        ("n = 1, a = ${n} { x = 1 }", "1:12 cannot concatenate an object and a string"),
    ]);
}

#[test]
fn objects_in_arrays_merge_like_any_others() {
    assert_reads(&[
        ("a = [{ x = 1, y = [2] }, 3, {}]", "{a=[{x=1 y=[2]} 3 {}]}"),
        ("a = [{ x = 1, y = 2, x = 3 }]", "{a=[{x=3 y=2}]}"),
        ("a = [{ x += 1 }, { x.y = 1, x.z = 2 }]", "{a=[{x=[1]} {x={y=1 z=2}}]}"),
        ("a = [{ x = 1 }], b = ${a} [{ x = 2 }]", "{a=[{x=1}] b=[{x=1} {x=2}]}"),
    ]);
}

#[test]
fn a_field_sees_its_earlier_value() {
    assert_reads(&[
        ("a = [1], a = [0] ${a} ${a}", "{a=[0 1 1]}"),
        ("a { l = [1], l += 2 }, a = { l = [0], m = 3 } ${a}", "{a={l=[1 2] m=3}}"),
        ("a.x = 1, a = ${a} { x = ${a.x}0 }", "{a={x='10'}}"),
        ("a.b.c = 1, a = ${a.b}", "{a={b={c=1} c=1}}"),
        ("a = 1, b = ${a}, a = ${b}0", "{a='10' b=1}"),
        ("a = [{ l += 1, l += 2 }]", "{a=[{l=[1 2]}]}"),
        ("a = ${?a}, b = ${?c}, c = ${?b}", "{}"),
        ("a = ${b}, b = ${a}", "1:15 cannot resolve ${a}: it is part of a cycle"),
        ("a = [${a}]", "1:6 substitution cycle: this value contains itself"),
    ]);
}

#[test]
fn a_misspelt_substitution_gets_a_suggestion() {
    let error = load("main.conf", "zoo.animal = 1, a = ${zoo.animl}", LoadOptions::default()).0.unwrap_err();
    assert_eq!(error.help.as_deref(), Some("did you mean `zoo.animal`?"));
}

#[test]
fn loop_blocks() {
    assert_reads(&[
        ("n = 1, a = [{% for x in b.c %}\n{ n = ${n} }\n{% endfor %}]", "{n=1 a=[for(x b.c {n=1})]}"),
        ("a += {% for x in b %}0{% endfor %}, c = ${a} [1]", "{a=[for(x b 0)] c=[for(x b 0) 1]}"),
        ("a = [{% for x in b %}1,{% endfor %}]", "1:23 expected `{% endfor %}` after one value, found `,`"),
        ("a = [{% for loop in b %}1{% endfor %}]", "1:6 `loop` cannot name a loop variable"),
        ("a = [{% x:y %}]", "1:6 expected a value or `{% for NAME in SOURCE %}`"),
    ]);
}

#[test]
fn places_survive_escapes_concatenation_and_substitution() {
    let marked = |text, needle| marked("main.conf", text, needle, LoadOptions::default());
    assert_eq!(marked(r#"a = "\n\u00e9{x}\t""#, "{x}"), "{x}");
    assert_eq!(marked(r#"a = "\n{\u00e9}\t""#, "{é}"), r"{\u00e9}");
    assert_eq!(marked("a = \"\"\"1\r\n2\r\n{x}\"\"\"", "{x}"), "{x}");
    assert_eq!(marked(r#"a = 1 "\t{x" "y}" 2"#, "{x y}"), r#"{x" "y}"#);
    assert_eq!(marked("a = one ${b} three\nb = \"\\t{x}\"", "{x}"), "{x}");
    assert_eq!(marked("a = one ${b} three\nb = \"\\t{x}\"", "three"), "three");
}

#[test]
fn long_chains_need_neither_stack_nor_quadratic_time() {
    const COUNT: usize = 20_000;
    let chains = [
        (lines(COUNT, |i| format!("a{i} = ${{a{}}}", i + 1)) + &format!("a{} = end", COUNT + 1), "{a1='end' "),
        (lines(COUNT, |i| format!("a += {i}")), "{a=[1 2 3 "),
        (lines(COUNT, |i| format!("a = [{i}] ${{?a}}")), "{a=[20000 19999 "),
        (lines(COUNT, |_| "a = ${?a}x".into()), "{a='xxx"),
        (lines(COUNT, |i| format!("a = ${{?a}} {{ k{i} += 1 }}")), "{a={k1=[1] k2=[1] "),
        (lines(COUNT, |i| format!("a = ${{?a}} ${{b{i}}}, b{i}.k{i} = 1")), "{a={k1=1 k2=1 "),
        (lines(COUNT, |i| format!("a{i} = ${{?a{}}} {{ k = {i} }}", i + 1)), "{a1={k=1} a2={k=2} "),
        (format!("b = x, a = {}", "${b}".repeat(COUNT)), "{b='x' a='xxx"),
        (format!("a = {}", "é猫/".repeat(COUNT)), "{a='é猫/é"),
    ];
    for (text, start) in chains {
        let tree = on_stack(256, || read(&text));
        assert!(tree.starts_with(start), "{start}: {}", &tree[..tree.floor_char_boundary(200)]);
    }
}

#[test]
fn doubling_reaches_the_memory_limit() {
    let forms = [("x", "@@"), ("\"\"", "@@"), ("[]", "@ @"), ("[1]", "[@, @]"), ("{}", "{ l = @, r = @ }")];
    for (first, next) in forms {
        let text = lines(60, |i| format!("a{i} = {}", next.replace('@', &format!("${{a{}}}", i - 1))));
        let error = read(&format!("a0 = {first}\n{text}"));
        assert!(error.contains("memory limit exceeded") && error.contains("--max-memory"), "{next}: {error}");
    }
}

#[test]
fn nesting_is_limited_and_fits_a_small_stack() {
    let nested = |open: &str, close: &str, depth| format!("a = {}1{}", open.repeat(depth), close.repeat(depth));
    on_stack(2048, || {
        for (open, close) in
            [("[", "]"), ("{a=", "}"), ("${?x} {a=", "}"), ("${?x} [", "]"), ("{% for x in y %}", "{% endfor %}")]
        {
            assert!(read(&nested(open, close, 255)).starts_with("{a="), "{open}");
            assert!(read(&nested(open, close, 256)).contains("nesting limit exceeded"), "{open}");
        }
        assert!(read(&format!("{} = 1", ["a"; 1000].join("."))).contains("nesting limit exceeded"));
        assert!(read(&lines(1000, |i| format!("a{i} = [${{?a{}}}]", i - 1))).contains("nesting limit exceeded"));
        assert!(read(&lines(1000, |i| format!("a{i} = [${{?a{}}}]", i + 1))).contains("nesting limit exceeded"));
    });
}
