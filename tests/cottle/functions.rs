//! Functions written in Rust.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use lacevm::{Compiler, Data, ErrorKind, Function, Language, Value};

use crate::render_with;

fn apply() -> Function {
    Function::new(|call, args| Ok(call.invoke(&args[0], &args[1..])?)).arity(1..)
}

#[test]
fn a_pure_function_of_constants_runs_once() {
    let runs = Arc::new(AtomicUsize::new(0));
    let count = runs.clone();
    let next = Function::pure(move |args| {
        count.fetch_add(1, Relaxed);
        Ok((args[0].as_i64().ok_or("not whole")? + 1).into())
    });
    let program =
        Compiler::new().function("next", next).compile("{for i in range(5):{next(1 + len('a'))}}", Language::Cottle);
    let program = program.unwrap();
    assert_eq!([(); 2].map(|()| program.render_data(&Data::new()).unwrap()), ["33333", "33333"]);
    assert_eq!(runs.load(Relaxed), 1);
    assert_eq!(program.render_data(&Data::new().with("next", Function::pure(|_| Ok("x".into())))).unwrap(), "xxxxx");
    assert_eq!(program.render_data(&Data::new().with("len", 0)).unwrap(), "22222");
}

#[test]
fn other_functions_run_at_each_call_and_may_write() {
    let count = AtomicUsize::new(0);
    let tick = Function::new(move |call, _| {
        call.write("<")?;
        Ok(count.fetch_add(1, Relaxed).into())
    });
    let source = "{tick()}{set x to:{tick()}}{dump tick(1)}{wrap html:{x}}";
    let program = Compiler::new().function("tick", tick.arity(0..=0)).compile(source, Language::Cottle).unwrap();
    assert_eq!(program.render_data(&Data::new()).unwrap(), "<0<void>&lt;1");
}

#[test]
fn they_call_back_and_are_called_back() {
    let compiler = Compiler::new().function("apply", apply()).function("len", Function::pure(|_| Ok("mine".into())));
    let source = "{set f(a) to:[{a}]{return a + 1}}{apply(f, 1)} {apply(join, map([1, 2], f))} {dump apply(3)} \
                  {wrap len:{1}} {dump apply(map, [f], apply, 5)}";
    assert_eq!(render_with(&compiler, source, &Data::new()).unwrap(), "[1]2 [1][2]23 <void> mine [5][6]");
}

#[test]
fn failures_and_panics_become_errors_at_the_call() {
    let compiler = Compiler::new()
        .function("fail", Function::pure(|_| Err("out of ink".into())))
        .function("panic", Function::new(|_, _| panic!("on purpose")))
        .function("apply", apply());
    let error = |source| render_with(&compiler, source, &Data::new()).unwrap_err();
    assert!(error("ab{fail(1)}").message().contains("out of ink"));
    assert_eq!(error("ab{fail(1)}").place().unwrap().column, 4);
    assert!(error("{panic()}").message().contains("panicked"));
    assert_eq!(error("{set f() to:{apply(f)}}{f()}").kind(), ErrorKind::Limit);
    assert_eq!(render_with(&compiler, "{if x:{fail(1)}}ok", &Data::new()).unwrap(), "ok");
}

#[test]
fn a_function_can_go_on_after_a_failed_callback() {
    let attempt = Function::new(|call, args| Ok(call.invoke(&args[0], &[]).unwrap_or_else(|_| "failed".into())));
    let compiler = Compiler::new().function("attempt", attempt).max_steps(10_000);
    let source = "{set f() to:{wrap ucase:{for i in [1]:{map([99], g)}}}}{set g(n) to:{round(1, n)}}\
                  {for i in [1, 2]:{cat(i, attempt(f))} }";
    assert_eq!(render_with(&compiler, source, &Data::new()).unwrap(), "1failed 2failed ");
    let endless = "{set f() to:{while 1:}}{while 1:{attempt(f)}}";
    assert_eq!(compiler.compile(endless, Language::Cottle).unwrap().render("").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_template_function_stays_in_its_template() {
    let kept = Arc::new(Mutex::new(Value::NULL));
    let keeper = kept.clone();
    let keep = Function::new(move |_, args| Ok(std::mem::replace(&mut *keeper.lock().unwrap(), args[0].clone())));
    render_with(&Compiler::new().function("keep", keep), "{set f() to:x}{keep(f)}", &Data::new()).unwrap();
    let data = Data::new().with("f", &*kept.lock().unwrap());
    assert_eq!(render_with(&Compiler::new(), "{f()}", &data).unwrap_err().kind(), ErrorKind::Type);
}
