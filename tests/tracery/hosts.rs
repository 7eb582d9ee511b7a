//! What the host adds: inputs and processors.

use lacevm::Compiler;
use serde_json::json;

use crate::render_with;

#[test]
fn an_input_is_never_scanned() {
    let text = "#w# [w:x] \\\\ ] \u{fdd0}\u{fdd4} \\";
    for (rule, expected) in [
        ("#v#", text.to_owned()),
        ("[k:#v#]#k#", text.to_owned()),
        ("[k:#v#,#v#]#k##w#", format!("{text}reed")),
        (r"[k:\##v#]#k#", format!("#{text}")),
        ("[k:#tag##v#]#k#", format!("{text}.{text}")),
        ("\u{fdd1}[k:\\#]#k##v.s#", format!("\u{fdd1}#{text}s")),
    ] {
        let grammar = json!({"origin": rule, "v": "unused", "w": "reed", "tag": r"\#v\#\."});
        assert_eq!(render_with(&Compiler::new(), &grammar, &[("v", text)]).unwrap(), expected, "{rule}");
    }
}

#[test]
fn an_input_takes_the_place_of_the_files_rules() {
    let grammar = json!({"origin": "#v# #[v:pushed]v# #v# #extra#", "v": 7});
    assert_eq!(
        render_with(&Compiler::new(), &grammar, &[("v", "set"), ("extra", "too")]).unwrap(),
        "set pushed set too"
    );
}

#[test]
fn processors_are_modifiers() {
    let compiler = Compiler::new()
        .processor("tag", |text| Ok::<_, String>(format!("#{text}#\\")))
        .pure_processor("s", |text| Ok::<_, String>(format!("{text}z")))
        .processor("refuse", |_| Err("never"));
    let render = |rule: &str| render_with(&compiler, &json!({"origin": rule, "w": "w"}), &[]);
    assert_eq!(render("#w.s# [k:#w.tag#]#k#").unwrap(), r"wz #w#\");
    assert_eq!(render("[#w.refuse#]").unwrap_err().message(), "processor refuse failed: never");
}

#[cfg(feature = "cottle")]
#[test]
fn a_template_calls_symbols_in_any_order() {
    use lacevm::{Data, Language};

    let render = |grammar: serde_json::Value, template: &str| {
        let grammar = Compiler::new().compile(&grammar.to_string(), Language::Tracery).unwrap();
        let program = Compiler::new().grammar(&grammar).compile(template, Language::Cottle).unwrap();
        program.render_data(&Data::new()).unwrap()
    };
    let grammar = json!({"k": "0", "scoped": "#[k:1]k#", "set": "[j:2]"});
    assert_eq!(render(grammar, "{rule('scoped')}{rule('k')}{rule('set')}{rule('j')}"), "102");
    let grammar = json!({"w": r"\#moss", "set": "[k:#tag#]", "tag": r"\#w.s\#\."});
    assert_eq!(render(grammar, "{rule('set')}<{rule('k')}>"), "<#mosses.>");
}
