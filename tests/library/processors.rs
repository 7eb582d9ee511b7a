//! Custom processors.

use std::sync::atomic::{AtomicUsize, Ordering};

use lacevm::{Compiler, ErrorKind, Language, Renderer};

fn renderer(compiler: &Compiler, source: &str) -> Renderer {
    let mut renderer =
        compiler.compile(source, Language::Copperlace).unwrap().entry("origin").prepare().unwrap().renderer();
    renderer.seed(1);
    renderer
}

#[test]
fn one_extends_or_replaces_the_builtins() {
    let compiler = Compiler::new()
        .processor("stars", |text| Ok::<_, String>(format!("*{text}*")))
        .pure_processor("uppercase", |text| Ok::<_, String>(format!("^{text}")));
    let source = r#"pet = owl, origin = "{pet | capitalize | stars | uppercase}""#;
    assert_eq!(renderer(&compiler, source).item(0).unwrap(), "^*Owl*");
    assert_eq!(Compiler::new().compile(source, Language::Copperlace).unwrap_err().kind(), ErrorKind::UnknownProcessor);
}

#[test]
fn an_impure_one_runs_at_each_pipe_even_if_its_result_is_unused() {
    let calls = AtomicUsize::new(0);
    let next = move |_: &str| Ok::<_, String>(calls.fetch_add(1, Ordering::Relaxed).to_string());
    let source = r#"x = x, origin = "{x | next}{% unused:x | next %}{x | next}""#;
    let mut renderer = renderer(&Compiler::new().processor("next", next), source);
    assert_eq!(renderer.item(0).unwrap(), "02");
    assert_eq!(renderer.item(0).unwrap(), "35");
}

#[test]
fn a_refusal_or_a_panic_fails_only_the_items_that_draw_it() {
    let picky = |text: &str| match text {
        "refused" => Err("no thanks"),
        "fatal" => panic!("a bug in the host"),
        _ => Ok(text.to_owned()),
    };
    for compiler in [Compiler::new().processor("picky", picky), Compiler::new().pure_processor("picky", picky)] {
        let mut renderer = renderer(&compiler, r#"word = [fine, refused, fatal], origin = "<{word | picky}>""#);
        let outcome = |index| match renderer.item(index) {
            Ok(text) => text.to_owned(),
            Err(error) => format!("{:?}: {}", error.kind(), error.message()),
        };
        let outcomes: std::collections::BTreeSet<_> = (0..30).map(outcome).collect();
        assert_eq!(
            Vec::from_iter(outcomes),
            [
                "<fine>",
                "Processor: processor picky failed: it panicked",
                "Processor: processor picky failed: no thanks"
            ]
        );
    }
}
