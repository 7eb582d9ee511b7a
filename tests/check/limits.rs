//! Grammars that blow up end with an error that names the limit.

use lacevm::{Compiler, ErrorKind, Language};

use crate::{Folder, chain, on_stack};

/// Renders with and without the optimiser. The limits on steps and memory are lowered, to keep the tests quick.
#[track_caller]
fn assert_stops(source: &str, options: &str, message: &str) {
    let folder = Folder::with(&[("g.conf", source)]);
    for optimizer in ["", " --no-optimize"] {
        let run = folder.run(&format!("g.conf --max-steps 1M --max-memory 1M{options}{optimizer}"));
        run.assert_fails(&[message, "--> g.conf:"]);
        assert!(run.err.len() < 2000, "{}", run.err.len());
    }
}

#[test]
fn rules_that_double() {
    let rules = chain(60, r#"r# = "{r@}{r@}""#) + r#"origin = "{r60}""#;
    assert_stops(&format!("r0 = sixteen letters.\n{rules}"), "", "(raise it with --max-memory)");
    assert_stops(&format!("r0 = \"\"\n{rules}"), "", "(raise it with --max-steps)");
    assert_stops(&format!("r0 = [\"\", \"\"]\n{rules}"), "", "(raise it with --max-steps)");
}

#[test]
fn substitutions_that_double() {
    let rules = chain(60, "r# = ${r@}${r@}") + "origin = ${r60}";
    for first in ["x", "\"\"", "[x]"] {
        assert_stops(&format!("r0 = {first}\n{rules}"), "", "(raise it with --max-memory)");
    }
}

#[test]
fn bindings_and_processors_that_double() {
    let doubling = r#"b = "{a}{a}", c = x, origin = "{% a:c %}"#.to_owned() + &"{% a:=b %}".repeat(60) + "\"";
    assert_stops(&doubling, "", "limit exceeded");
    assert_stops(&format!(r#"a = x, origin = "{{a{}}}""#, " | quote".repeat(60)), "", "limit exceeded");
}

#[test]
fn deep_brackets_and_loops() {
    assert_stops(&format!("origin = {}", "[".repeat(200_000)), "", "nesting limit exceeded");
    assert_stops(&format!("origin = {}", "{a ".repeat(200_000)), "", "nesting limit exceeded");
    let loops = |depth, open: &str, close: &str| format!("{}x{}", open.repeat(depth), close.repeat(depth));
    let (open, close) = ("{% for v in l %}", "{% endfor %}");
    assert_stops(&format!("l = [1], origin = \"{}\"", loops(50_000, open, close)), "", "nesting limit exceeded");
    let structured = loops(50_000, &format!("[{open}"), &format!("{close}]"));
    assert_stops(&format!("l = [1], origin.a = {structured}"), "", "nesting limit exceeded");
    assert_stops(&format!("l = [1, 2], origin = \"{}\"", loops(60, open, close)), "", "limit exceeded");
}

#[test]
fn endless_recursion() {
    let depth = " --max-recursion-depth 100000000";
    assert_stops(r#"origin = "{origin}""#, depth, "(raise it with --max-frames)");
    assert_stops(r#"origin = "a{origin}b""#, depth, "(raise it with --max-frames)");
    assert_stops(r#"origin = "{origin}{origin}""#, " --max-recursion-depth 100", "(raise it with --max-steps)");
}

#[test]
fn a_long_file() {
    let folder =
        Folder::with(&[("g.conf", "include \"part\""), ("part.conf", &format!("origin = {}", "x".repeat(2000)))]);
    folder.run("part.conf --max-source 1K").assert_fails(&["part.conf is over 1024 bytes", "--max-source"]);
    folder.run("g.conf --max-source 1K").assert_fails(&["part.conf is over 1024 bytes", "g.conf:1:1"]);
    assert_eq!(folder.run("g.conf --max-source 2K").out.len(), 2001);
}

#[test]
fn a_long_chain_renders_on_a_small_stack() {
    for (rule, expected) in
        [(r#"r# = "{r@}""#, "x".to_owned()), (r#"r# = ["{r@}y"]"#, format!("x{}", "y".repeat(5000)))]
    {
        let source = chain(5000, rule) + r#"r0 = x, origin = "{r5000}""#;
        for optimize in [true, false] {
            let render = || Compiler::new().optimize(optimize).compile(&source, Language::Copperlace)?.render("origin");
            assert_eq!(on_stack(256, render).unwrap(), expected);
        }
    }
}

#[test]
fn nesting_up_to_the_limit_fits_a_thread_s_stack() {
    let nested =
        |depth, open: &str, inner: &str, close: &str| format!("{}{inner}{}", open.repeat(depth), close.repeat(depth));
    let text =
        format!("\"{}\"", nested(256, "{% for v in l %}", &format!("{{v{}}}", " | trim".repeat(256)), "{% endfor %}"));
    let choices =
        nested(255, "[", &text, ", { value = y, weight = 0 }]").replacen(", { value = y, weight = 0 }", "", 1);
    for value in [choices, nested(255, "{ a = ", &text, "}")] {
        let source = format!("l = [x], origin = {value}");
        for optimize in [true, false] {
            let item = on_stack(2048, || {
                let program = Compiler::new().optimize(optimize).compile(&source, Language::Copperlace)?;
                assert!(program.entry("origin").check()?.warnings().is_empty());
                program.render("origin")
            });
            assert!(item.unwrap().contains('x'));
        }
    }
}

#[test]
fn a_renderer_is_usable_after_any_error() {
    let source = chain(40, r#"r# = "{r@}{r@}""#)
        + r#"r0 = [abcdefgh, ijklmnop], n = [a], l = [1, 2], loops = "{loops}"
             fault = ["{r40}", "{loops}", "{n!}{n!}", "{nope}", "{n | ordinal}", "{n | explode}", fine]
             origin = "{% b:n %}{% for v in l %}{% c:v %}{c}{fault | uppercase}{% endfor %}{b}""#;
    let compiler =
        Compiler::new().max_memory(10_000).processor("explode", |_| -> Result<String, String> { panic!("boom") });
    let program = compiler.compile(&source, Language::Copperlace).unwrap();
    let entry = program.entry("origin").max_recursion_depth(u32::MAX).prepare().unwrap();
    let (mut used, mut kinds) = (entry.renderer(), std::collections::HashSet::new());
    let outcome =
        |item: Result<&str, lacevm::Error>| item.map(str::to_owned).map_err(|error| (error.kind(), error.to_string()));
    for index in 0..200 {
        let item = outcome(used.seed(1).item(index));
        assert_eq!(item, outcome(entry.renderer().seed(1).item(index)));
        kinds.insert(item.err().map(|(kind, _)| kind));
    }
    let failures = [ErrorKind::Limit, ErrorKind::Exhausted, ErrorKind::UnknownName, ErrorKind::Processor];
    assert_eq!(kinds, failures.into_iter().map(Some).chain([None]).collect());
}
