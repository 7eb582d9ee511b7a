//! Templates that would not end, or not fit. Each test runs on a test thread's 2 MiB stack.

use lacevm::{Compiler, Data, ErrorKind, Language, Value};

use crate::{render, render_with};

fn tight() -> Compiler {
    Compiler::new().max_steps(300_000).max_memory(1 << 20)
}

#[track_caller]
fn check_limit(compiler: &Compiler, source: &str, data: &Data, limit: &str) {
    let error =
        compiler.compile(source, Language::Cottle).and_then(|program| program.render_data(data)).expect_err(source);
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(limit), "{source}: {error}");
}

#[test]
fn endless_work_runs_out_of_steps() {
    let doubled = "{set x to 1}{for i in range(100):{set x to [x, x]}}";
    for source in [
        "{while 1:}",
        "{for i in range(2000000000):}",
        "{find(range(2000000000), -1)}",
        "{filter(range(2000000000), 0)}",
        "{range(2000000000) = range(2000000000)}",
        "{[range(2000000000): 1]}",
        "{set f(n) to:{if n:{f(n - 1)}{f(n - 1)}}}{f(99)}",
        "{set s to join(range(9999))}{while 1:{set t to:{s}}}",
        &format!("{doubled}{{x = x}}"),
        &format!("{doubled}{{dump x}}"),
        &format!("{doubled}{{has([x: 1], x)}}"),
    ] {
        check_limit(&tight(), source, &Data::new(), "--max-steps");
    }
}

#[test]
fn a_turn_pays_for_the_fields_and_assignments_of_its_body() {
    let long_name = format!("{{m.{}}}", "k".repeat(6400));
    for body in ["{m.a.b.c.d}".repeat(50), "{set a to m}".repeat(300), long_name] {
        let looped = format!("{{for i in range(3000):{body}}}");
        let called = format!("{{set f() to:{body}}}{{for i in range(3000):{{f()}}}}");
        for source in [looped, called] {
            check_limit(&tight(), &source, &Data::new(), "--max-steps");
        }
    }
}

#[test]
fn endless_recursion_runs_out_of_frames() {
    for source in [
        "{set f() to:{f()}}{f()}",
        "{set f(x) to:{x}}{wrap f:{1}}",
        "{set f(x) to:{map([x], f)}}{f(1)}",
        "{set f(a, b) to:{sort([1, 2], f)}}{f()}",
        "{set f() to:{call(f, [])}}{f()}",
    ] {
        check_limit(&Compiler::new(), source, &Data::new(), "--max-frames");
    }
    let deep = "{set f(n) to:{return when(n, 1, 0) + call(when(n, f), [n - 1])}}{f(3000)}";
    assert_eq!(render(deep).unwrap(), "3000");
}

#[test]
fn endless_growth_runs_out_of_memory() {
    for source in [
        "{set s to 'x'}{while 1:{set s to cat(s, s)}}",
        "{set s to 'x'}{while 1:{set s to:{s}{s}}}",
        "{set m to [1]}{while 1:{set m to cat(m, m)}}",
        "{set s to join(range(999))}{set m to []}{while 1:{set m to cat(m, [cat(s, 1)])}}",
        "{set s to join(range(999))}{while 1:{s}}",
        "{join(range(9999), join(range(9999)))}",
        "{sort(range(2000000000))}",
        "{cat(range(2000000000))}",
        "{call(max, range(2000000000))}",
    ] {
        check_limit(&tight(), source, &Data::new(), "--max-memory");
    }
}

#[test]
fn garbage_and_data_do_not_count_as_memory() {
    let data = Data::new().with("big", "x".repeat(4 << 20));
    let source = "{set s to slice(big, 0, 50000)}{for i in range(100):{set t to [cat(s, i)]}}{len(t[0])}";
    assert_eq!(render_with(&Compiler::new().max_memory(1 << 20), source, &data).unwrap(), "50002");
}

#[test]
fn values_nest_only_so_deep() {
    fn endless() -> Value {
        Value::generated(1, |_| endless())
    }
    let data = Data::new().with("endless", endless());
    for source in ["{while 1:{set x to [x]}}", "{while 1:{set x to [x: 1]}}", "{dump endless}", "{endless = endless}"] {
        check_limit(&Compiler::new(), source, &data, "nesting");
    }
    let deepest = render("{for i in range(256):{set x to [x]}}{x = x}{[x[0]: 1][x[0]]}{dump x}").unwrap();
    assert_eq!(deepest, format!("true1{}<void>{}", "[".repeat(256), "]".repeat(256)));
    let too_deep = (0..300).fold(serde_json::json!(1), |inner, _| serde_json::json!([inner]));
    assert_eq!(Value::from_serialize(&too_deep).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn syntax_nests_only_so_deep() {
    for (before, open, middle, close, after) in [
        ("{", "(", "x", ")", "}"),
        ("{", "x || x = x + x * -(", "x", ")", "}"),
        ("{", "x || x = x + x * abs(", "1", ")", "}"),
        ("{", "x || x = x + x * [1: ", "x", "]", "}"),
        ("{", "x || x = x + x * x[", "x", "]", "}"),
        ("", "{if !x:", "a", "}", ""),
        ("", "{for i in l:", "a", "}", ""),
        ("", "{set s to:{s}", "a", "}", ""),
        ("", "{set f() to:", "a", "}", ""),
        ("", "{wrap html:", "{x}", "}", ""),
    ] {
        let nested = |depth| [before, &open.repeat(depth), middle, &close.repeat(depth), after].concat();
        render(&nested(256)).unwrap();
        Compiler::new().compile(&nested(256), Language::Cottle).unwrap().entry("").check().unwrap();
        check_limit(&Compiler::new(), &nested(257), &Data::new(), "nesting");
    }
    check_limit(&Compiler::new(), &format!("{{{}1}}", "(".repeat(200_000)), &Data::new(), "nesting");
}

#[test]
fn long_chains_stay_flat() {
    let data = Data::new().with("x", 1);
    for (start, link, end, expected) in [
        ("{x", "+x", "}", "20001"),
        ("{1", "+1", "}", "20001"),
        ("{", "!", "x}", "true"),
        ("{x", ".a", "}", ""),
        ("{x", "()[x]", "}", ""),
        ("{if !x:a", "|elif !x:b", "|else:c}", "c"),
    ] {
        assert_eq!(
            render_with(&Compiler::new(), &[start, &link.repeat(20_000), end].concat(), &data).unwrap(),
            expected
        );
    }
}

/// Steps are charged for every byte that is copied, so a budget that is linear in the turns shows that none are.
#[test]
fn appending_takes_linear_time() {
    const TURNS: usize = 20_000;
    for (start, append, len) in [
        ("''", "{set s to cat(s, 'abcd')}", 4),
        ("''", "{set s to cat(cat(s, 'ab'), 'é', len(''))}", 4),
        ("''", "{set t to cat(s, 'abcd')}{set s to t}", 4),
        ("''", "{set s to:{s}abcd}", 4),
        ("''", "{if len(s) >= 0:{set s to add_to(s, 'abcd')}}", 4),
        ("[]", "{set s to cat(s, [i])}", 1),
        ("[]", "{set s to union(s, [cat('k', i): i])}", 1),
    ] {
        let source = format!(
            "{{set add_to(a, b) to:{{return cat(a, b)}}}}{{set s to {start}}}{{for i in range({TURNS}):{append}}}{{len(s)}}"
        );
        let program = Compiler::new().max_steps(80 * TURNS as u64).compile(&source, Language::Cottle).unwrap();
        assert_eq!(program.render("").map_err(|error| error.to_string()), Ok((len * TURNS).to_string()), "{append}");
    }
    let shared = "{set grow() to:{set s to cat(s, 'abcd')}}{for i in range(20000):{grow()}}{len(s)}";
    assert_eq!(render_with(&Compiler::new().max_steps(80 * TURNS as u64), shared, &Data::new()).unwrap(), "80000");
}

#[test]
fn a_renderer_works_after_an_error() {
    let program = tight().compile("{wrap html:{set x to:{for i in [1]:{while n:}}}{'<'}}", Language::Cottle).unwrap();
    let mut renderer = program.entry("").inputs(["n"]).prepare().unwrap().renderer();
    assert_eq!(renderer.set("n", "1").item(0).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(renderer.set("n", "").item(0).unwrap(), "&lt;");
}
