//! Libraries and scripts that would take too long, or would not fit.

use lacevm::{Compiler, ErrorKind};

use crate::{entry, judge, library, run, transpile, transpile_with};

/// Lines that are each indented one more than the last.
fn staircase(line: &str, depth: usize) -> String {
    (0..depth).map(|width| format!("{:width$}{line}\n", "")).collect()
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn blocks_that_fail_late_are_not_matched_again() {
    // At each level two functions match the whole block, and then miss their closers.
    let ambiguous = library(&[
        "function a ; arg literal x ; block_closer end",
        "function b ; arg literal x ; block_closer stop",
        "function c ; arg literal x ; write 'c'",
        "function end",
        "function stop",
    ]);
    let compiler = Compiler::new().max_steps(2_000_000);
    assert_eq!(transpile_with(&compiler, &ambiguous, &staircase("x", 100)).unwrap(), "c".repeat(100));
    judge("", transpile_with(&compiler, &ambiguous, &(staircase("x", 100) + "?")), "!no function matches");

    let delimited =
        library(&["function a ; bare ; block_open do close od", "function b ; bare ; block_open do close done"]);
    judge("", transpile_with(&compiler, &delimited, &"do\n".repeat(100)), "!has no `od`");
}

#[test]
fn a_change_costs_the_same_however_large_the_context_is() {
    let source = library(&[
        "context ; n 0",
        "function put ; append context.list [n] ; prepend context.back n ; set context.map[n] context.list[-1] ; \
         for rows in [list] ; write (len rows[0]) ; set context.last rows[-1] ; end ; append context.list[-1] n ; \
         merge context.map {last: n} ; delete context.map[(sub n 9)] ; set context.n (add n 1)",
    ]);
    let compiler = Compiler::new().max_steps(5000 * 250);
    assert_eq!(transpile_with(&compiler, &source, &"put\n".repeat(5000)).unwrap().len(), 5000);
}

#[test]
fn runaways_name_their_limit() {
    let compiler = Compiler::new().max_steps(200_000).max_memory(100_000);
    for (body, limit) in [
        ("set context.s '${s}${s}'", "--max-memory"),
        ("write (indent 9223372036854775807 s)", "--max-memory"),
        ("set context.l [l l] ; write (toJSON l)", "--max-memory"),
        ("for a in l ; append context.l a ; end", "--max-memory"),
        (
            "for a in l ; for b in l ; for c in l ; append context.l[0] 1 ; end ; end ; end ; append context.l []",
            "--max-",
        ),
        ("for a in l ; for b in l ; for c in l ; set c 1 ; end ; end ; end ; append context.l []", "--max-steps"),
        ("set context.l [l]", "nesting limit"),
    ] {
        let source = library(&["context ; s a ; l [ 1 ]", &format!("function go ; {body}")]);
        let error = transpile_with(&compiler, &source, &"go\n".repeat(300)).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.message().contains(limit), "{body}\n{error}");
    }
}

#[test]
fn matching_is_held_to_the_limits_too() {
    let source = entry("function v ; arg capture x");
    judge("", transpile_with(&Compiler::new().max_memory(10_000), &source, &"v 1\n".repeat(1000)), "!--max-memory");
    judge("", transpile_with(&Compiler::new().max_source(100), &source, &"v 1\n".repeat(1000)), "!--max-source");
    judge("", transpile_with(&Compiler::new().max_steps(100), &source, &("v 1\n".repeat(1000) + "?")), "!--max-steps");
}

#[test]
fn a_context_that_was_deep_once_is_not_held_against_it() {
    let source =
        library(&["context ; n 1", "function go ; set context.saved context ; delete context.saved ; write n"]);
    assert_eq!(transpile(&source, &"go\n".repeat(600)).unwrap(), "1".repeat(600));
}

#[test]
fn nesting_up_to_the_limit_fits_a_small_stack() {
    on_a_small_stack(|| {
        let source =
            library(&["function in ; block_dedent ; write body", "function v ; arg capture x ; write (len x)"]);
        let nest = |open: &str, close: &str, depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        let script = |blocks, value: String| format!("{}{:blocks$}v {value}", staircase("in", blocks), "");
        for (open, close) in [("[", "]"), ("{a: ", "}"), ("a[", "]"), ("(f ", ")")] {
            assert!(transpile(&source, &script(256, nest(open, close, 255))).is_ok());
            judge(open, transpile(&source, &script(0, nest(open, close, 100_000))), "!nesting limit");
        }
        judge("", transpile(&source, &script(257, "1".into())), "!nesting limit");

        assert_eq!(run(&format!("write {}", nest("(add 1 ", ")", 256))).unwrap(), "257");
        assert_eq!(run(&format!("write `${{{}}}`", nest("(0 | add ", ")", 256))).unwrap(), "1");
        assert_eq!(run(&format!("write {}", nest("l[not ", " == 1]", 256))).unwrap(), "");
        assert_eq!(
            run(&nest("for a in [1] ; if a ; ", " ; end ; end", 127).replace("; 1 ;", "; write a ;")).unwrap(),
            "1"
        );
        judge("", run(&"if 1 ; ".repeat(257)), "!nesting limit");
        judge("", run(&format!("set context{} 1", ".a".repeat(257))), "!nesting limit");
        assert_eq!(run(&format!("set context{} 1", ".a".repeat(256))).unwrap(), "");
    });
}

#[test]
fn long_chains_stay_flat() {
    on_a_small_stack(|| {
        let many = |text: &str| text.repeat(10_000);
        assert_eq!(run(&format!("write `${{0{}}}`", many(" | add 1 | upper"))).unwrap(), "10000");
        assert_eq!(run(&format!("write {}m{}", many("not "), many(".a[0]"))).unwrap(), "false");
        assert_eq!(run(&format!("if false{} ; else ; write 2 ; end", many(" ; else if m ; write 1"))).unwrap(), "2");
        let chain = library(&["function case ; block_closer case ; write body", "function x ; write 1"]);
        assert_eq!(transpile(&chain, &(many("case\n x\n") + "case")).unwrap(), many("1"));
    });
}

#[test]
fn a_string_of_the_context_grows_in_place() {
    let growing = library(&[
        "context ; s 1",
        "function go ; set context.s `${s}0123456789` ; set context.m.s `${context.m.s}01234${line}`",
        "file_template ; write `${len s} ${len m.s}`",
    ]);
    let compiler = Compiler::new().max_steps(2_000_000);
    assert_eq!(transpile_with(&compiler, &growing, &"go\n".repeat(10_000)).unwrap(), "100001 88894");

    let shared = library(&[
        "context ; s a ; l [ b ]",
        "function go ; set context.old s ; set context.s `${s}-${s}` ; set context.l `${l}!` ; set context.t `${s}?`",
        "file_template ; write `${old} ${s} ${l} ${t}`",
    ]);
    assert_eq!(transpile(&shared, "go\ngo").unwrap(), "a-a a-a-a-a [b]!! a-a-a-a?");
}

#[test]
fn a_name_that_is_kept_in_many_places_is_stored_once() {
    let source = entry(&format!("function keep ; arg capture name ident{}", " ; append context.l name".repeat(20)));
    let script = format!("keep {}\n", "n".repeat(1000)).repeat(50);
    assert_eq!(transpile_with(&Compiler::new().max_memory(200_000), &source, &script).unwrap(), "");
}
