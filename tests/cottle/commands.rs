//! Commands, scopes, functions and wrappers.

use lacevm::{Compiler, Language};

use crate::{check, render};

#[test]
fn conditions_and_loops() {
    check(&[
        ("{for n in range(3):{if n = 0:a|elif n = 1:b|else:c}}", "abc"),
        ("{for k, v in ['a': 1, 'a': 2, 3]:{k}={v};}", "a=1;a=2;0=3;"),
        ("{for x in 'text':{x}|empty:none}{for x in [1]:{x}|empty:none}", "none1"),
        ("{set m to [1, 2]}{for x in m:{set m to cat(m, [x])}}{join(m)}", "1212"),
        ("{set n to 3}{while n:{n}{set n to n - 1}}", "321"),
        ("{if 0:a|'b'|if 1:c|'d'}", "bcd"),
        ("{if '0':s}{if []:m}{if len:f}{if pow(-1, 0.5):n}", "s"),
    ]);
}

#[test]
fn names_resolve_in_source_order() {
    check(&[
        ("{set x to 1}{if 1:{declare x as x + 1}{x}}{x}", "21"),
        ("{declare x as 1}{if 1:{declare x as 2}}{x}", "2"),
        ("{declare x as 1}{for x in [5]:}{x}", "5"),
        ("{declare hidden as 1}{set f() to:{dump hidden}}{f()}", "<void>"),
        ("{set x to 1}{set x}{dump x}", "<void>"),
        ("{set add to 0}{1 + 2}{dump add(1, 2)}", "3<void>"),
    ]);
}

#[test]
fn functions() {
    check(&[
        ("{set fib(n) to:{if n < 2:{return n}}{return fib(n - 1) + fib(n - 2)}}{fib(15)}", "610"),
        ("{declare f(n) as:{return f(n)}}{dump f(1)}", "<void>"),
        ("{set f(a b) to:{declare c}{dump [a, b, c]}}{f(1)}{f(1, 2, 3)}", "[1, <void>, <void>][1, 2, <void>]"),
        ("{set f() to:text{return 2}}<{1 + f()}>", "<text3>"),
        ("{set f() to:{set x to 5}{return 1}}{set x to 2}{x + f()},{f() + x}", "3,6"),
        ("{set f(m) to:{for x in m:{if x > 1:{return x}}}}{f([1, 2, 3]) + f([9])}", "11"),
        ("{set f()}{set g()}{dump [f = f, f = g, f()]}", "[<true>, <false>, <void>]"),
        ("{0 && dump(1)}{set f() to:both}{0 && f()}", "both"),
    ]);
}

#[test]
fn rendering_into_a_variable() {
    check(&[
        ("{set f() to:b}{set x to:a{f()}c}{len(x)}{x}", "3abc"),
        ("{set x to:a{for n in [1, 2]:{n}{return 9}}z}{x}!", "a1!"),
        ("{set x to:a{set y to:b{return 0}c}{y}d}{x}", "abd"),
        ("{set s to 1}{for n in range(3):{set s to:{s}-{n}}}{s}", "1-0-1-2"),
        ("{set s to 'a'}{set t to s}{set s to:{s}b}{s}{t}", "aba"),
    ]);
}

#[test]
fn wrappers() {
    check(&[
        ("{wrap html:<{'<&\"\\'>'}{dump '<'}{7}}{'<'}", "<&lt;&amp;&quot;&#39;&gt;\"<\"7<"),
        ("{wrap html:{wrap ucase:{'<a'}{unwrap:{'<a'}{unwrap:{'<a'}}}}}", "&lt;A&lt;a<a"),
        ("{set f() to:{'<'}{unwrap:{'<'}}}{wrap html:{f()}{'>'}}", "&lt;<&gt;"),
        ("{wrap html:{set x to:{'&'}}{x}}", "&amp;amp;"),
        ("{set mark(x) to:*{return type(x)}}{wrap mark:{nothing},{1}.}", "*void,*number."),
        ("{set f() to:{wrap ucase:{return 'a'}}}{f()}{'b'}", "ab"),
        ("{set x to:{wrap ucase:{'a'}{return 0}}}{x}{'b'}", "Ab"),
        ("{wrap 3:{'a'}text}{unwrap:{'b'}}{'c'}", "textbc"),
        ("{wrap len:{wrap sort:{[2, 1]}}}{wrap join:{ucase('a')}{[1, 2]}}", "212"),
    ]);
}

#[test]
fn a_value_that_is_appended_to_is_not_changed_for_others() {
    check(&[
        ("{set a to cat([], [1])}{set b to a}{set a to cat(a, [2])}{dump [a, b]}", "[[1, 2], [1]]"),
        ("{set a to cat([], [1])}{set a to cat(a, a, cat(a))}{dump a}", "[1, 1, 1]"),
        ("{set a to union(['k': 1])}{set b to [a]}{set a to union(a, ['k': 2])}{a.k}{b[0].k}", "21"),
        ("{set s to join(range(200))}{set t to s}{set s to cat(s, 1)}{len(s) - len(t)}", "1"),
        ("{set f() to:{return len(s)}}{set s to 'ab'}{set s to cat(cat(s, 'c'), f())}{s}", "abc2"),
    ]);
}

#[test]
fn return_at_the_top_stops_and_gives_a_value() {
    let program = Compiler::new().compile("a{if n:{return [n]}}b", Language::Cottle).unwrap();
    let mut renderer = program.entry("").inputs(["n"]).prepare().unwrap().renderer();
    assert_eq!(renderer.set("n", "x").item(0).unwrap(), "a");
    assert_eq!(renderer.returned(), vec!["x"].into());
    assert_eq!(renderer.set("n", "").item(0).unwrap(), "ab");
    assert_eq!(renderer.returned(), ().into());
}

#[test]
fn an_error_in_a_function_names_the_call_too() {
    let error = render("{set f(n) to:{round(1, n)}}\n\n{f(99)}").unwrap_err();
    assert_eq!(error.place().map(|place| (place.line, place.column)), Some((1, 15)));
    assert!(error.to_string().contains("called from here"), "{error}");
}
