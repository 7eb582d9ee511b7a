//! Grammars that would never end, or would not fit.

use lacevm::{Compiler, ErrorKind};
use serde_json::{Value, json};

use crate::{entry_with, render, render_with};

#[track_caller]
fn stops_at(flag: &str, compiler: Compiler, grammar: Value) {
    let error = render_with(&compiler, &grammar, &[]).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(flag), "{error}");
}

#[test]
fn endless_recursion_stops() {
    stops_at("--max-frames", Compiler::new(), json!({"origin": "more #origin#"}));
    stops_at("--max-frames", Compiler::new(), json!({"origin": "[k:#tag#]#k#", "tag": r"\#k\#\."}));
    stops_at("--max-steps", Compiler::new().max_steps(5000), json!({"origin": "[k:#tag#]#k#", "tag": r"\#k\#\."}));
}

#[test]
fn growing_text_stops() {
    let small = || Compiler::new().max_memory(2000);
    stops_at("--max-memory", small(), json!({"origin": "[k:#k##k#]#origin#"}));
    stops_at("--max-memory", small(), json!({"origin": "[k:,]#origin#"}));
    stops_at("--max-memory", small(), json!({"origin": "#w.replace(,$`$')#", "w": "x".repeat(100)}));
}

#[test]
fn replacing_costs_steps_for_each_byte() {
    let text = "x".repeat(4000);
    let grammar = json!({"origin": "#w.replace(x,y)#"});
    let error = render_with(&Compiler::new().max_steps(4000), &grammar, &[("w", &text)]).unwrap_err();
    assert!(error.message().contains("--max-steps"), "{error}");
}

#[test]
fn a_renderer_recovers_from_a_limit() {
    let grammar = json!({"origin": "#k#[k:1,2]#o#", "o": ["x", "#o# #o#", "#o# #o#"]});
    let mut renderer = entry_with(&Compiler::new().max_frames(50), &grammar, &[]).unwrap().renderer();
    let items: Vec<_> = (0..40).map(|index| renderer.seed(1).item(index).map(str::to_owned)).collect();
    assert!(items.iter().any(Result::is_err) && items.iter().any(Result::is_ok));
    assert!(items.iter().flatten().all(|item| item.starts_with("((k))x")));
}

#[test]
fn long_chains_and_deep_actions_fit_a_small_stack() {
    let run = || {
        let chain = format!("#w{}#", ".capitalize".repeat(20_000));
        assert_eq!(render(json!({"origin": chain, "w": "ok"})).unwrap(), "Ok");
        let nested = |depth| json!({"origin": format!("{}#set#{}#k#", "#[".repeat(depth), "]w#".repeat(depth)), "set": "[k:!]", "w": ""});
        assert_eq!(render(nested(256)).unwrap(), "!");
        assert_eq!(render(nested(257)).unwrap_err().kind(), ErrorKind::Limit);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}
