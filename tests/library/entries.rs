//! Programs, entries and renderers: sharing, inputs, seeds and the cache.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use lacevm::{Compiler, Entry, Error, ErrorKind, Language, Program, Renderer};

use crate::compile;

const DIGITS: &str =
    r#"d = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], five = "{d}{d}{d}{d}{d}", origin = "{five}{five}{five}{five}""#;

#[test]
fn threads_share_a_program_and_agree() {
    fn shared<T: Send + Sync + Clone + 'static>() {}
    fn movable<T: Send + 'static>() {}
    let _ = (shared::<Compiler>, shared::<Program>, shared::<Entry>, shared::<Error>, movable::<Renderer>);

    let program = compile(DIGITS);
    let items = || {
        let mut renderer = program.entry("origin").prepare().unwrap().renderer();
        (0..200).map(|index| renderer.seed(9).item(index).unwrap().to_owned()).collect::<Vec<_>>()
    };
    let from_threads = thread::scope(|scope| [(); 4].map(|()| scope.spawn(items)).map(|thread| thread.join().unwrap()));
    assert_eq!(from_threads, [(); 4].map(|()| items()));
}

#[test]
fn without_a_seed_each_render_differs() {
    let program = compile(DIGITS);
    assert_eq!((0..20).map(|_| program.render("origin").unwrap()).collect::<HashSet<_>>().len(), 20);
}

#[test]
fn a_renderer_outlives_its_program() {
    let mut renderer = compile("origin = kept").entry("origin").prepare().unwrap().renderer();
    assert_eq!(renderer.item(0).unwrap(), "kept");
}

#[test]
fn an_input_lasts_until_it_is_set_again() {
    let program = compile(r#"x = x, origin = "{a}{b}{% a:=x %}{a}""#);
    let mut renderer = program.entry("origin").inputs(["b", "a", "b"]).prepare().unwrap().renderer();
    assert_eq!(renderer.set("a", "1").set("b", "2").item(0).unwrap(), "12x");
    assert_eq!(renderer.item(1).unwrap(), "12x");
    assert_eq!(renderer.set("b", "").item(2).unwrap(), "1x");
}

#[test]
fn inputs_must_be_declared_and_set() {
    let mut renderer = compile(r#"origin = "{hero}""#).entry("origin").inputs(["hero"]).prepare().unwrap().renderer();
    let unset = renderer.item(0).unwrap_err();
    assert!(unset.kind() == ErrorKind::Usage && unset.message().contains("`hero`"), "{unset}");
    let stray = renderer.set("hero", "Mia").set("villain", "Rex").item(0).unwrap_err();
    assert!(stray.kind() == ErrorKind::Usage && stray.message().contains("`villain`"), "{stray}");
    assert_eq!(renderer.item(0).unwrap(), "Mia");
}

#[test]
fn the_cache_tells_entries_apart() {
    let program = compile(r#"pet = owl, text = "{pet}", nest = "({nest})", record { a = 1 }"#);
    let first = |entry: lacevm::EntryBuilder<'_>| entry.prepare().unwrap().renderer().item(0).unwrap().to_owned();
    for _ in 0..2 {
        assert_eq!(first(program.entry("text")), "owl");
        let shadowed = program.entry("text").inputs(["pet"]).prepare().unwrap();
        assert_eq!(shadowed.renderer().set("pet", "eel").item(0).unwrap(), "eel");
        assert_eq!(first(program.entry("nest").max_recursion_depth(1)), "(())");
        assert_eq!(first(program.entry("nest").max_recursion_depth(2)), "((()))");
        assert_eq!(first(program.entry("record")), "{\n\t\"a\": 1\n}");
        assert_eq!(first(program.entry("record").compact_json(true)), r#"{"a":1}"#);
        assert!(!shadowed.is_structured() && program.entry("record").prepare().unwrap().is_structured());
    }
}

/// A pure processor runs when an entry is compiled, so its calls show which requests missed the cache.
#[test]
fn the_cache_is_shared_by_clones_and_is_bounded() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let compiler = Compiler::new().pure_processor("seen", move |text| {
        counter.fetch_add(1, Ordering::Relaxed);
        Ok::<_, String>(text.to_owned())
    });
    let program = compiler.compile(r#"pet = owl, origin = "{pet | seen}""#, Language::Copperlace).unwrap();
    let compiles = |inputs: &[&str]| {
        program.clone().entry("origin").inputs(inputs.iter().copied()).prepare().unwrap();
        calls.swap(0, Ordering::Relaxed) > 0
    };
    assert!(compiles(&["a", "b"]));
    assert!(!compiles(&["b", "a"]));

    let misses = || (0..500).filter(|n| compiles(&[&format!("input{n}")])).count();
    assert_eq!(misses(), 500);
    assert!(misses() > 400);
}

#[test]
fn a_list_too_large_for_the_cache_gives_the_same_items() {
    let words: Vec<_> = (0..9000).map(|number| format!("é{}", "x".repeat(number % 23)) + &number.to_string()).collect();
    let source = format!(r#"word = {words:?}, origin = "{{% w:word %}}{{w | uppercase}} {{word}} {{word!}} {{w}}""#);
    let [optimised, plain] = [true, false].map(|optimize| {
        let program = Compiler::new().optimize(optimize).compile(&source, Language::Copperlace).unwrap();
        let mut items = Vec::new();
        program.entry("origin").prepare().unwrap().batch(0..500).seed(3).write_to(&mut items).unwrap();
        String::from_utf8(items).unwrap()
    });
    assert_eq!(optimised, plain);
}
