//! Pushes, pops, scopes, and pushed text that is scanned again.

use lacevm::{Compiler, ErrorKind};
use serde_json::json;

use crate::{check, entry_with, outcomes, render};

#[test]
fn a_push_fixes_its_draws() {
    assert_eq!(outcomes(json!({"origin": "[k:#bit#]#k##k#", "bit": ["0", "1"]})), ["00", "11"]);
    assert_eq!(outcomes(json!({"origin": "[k:p,]<#k##k#>"})), ["<>", "<p>", "<pp>"]);
}

#[test]
fn a_body_is_split_blindly() {
    check(
        json!({"pair": "p, q: r"}),
        &[("[k:9:45]#k#", "9"), ("[k:#pair#]#k#", "p, q: r"), ("[k:a][k:#k##k#]#k#", "aa"), ("[k:#[j:v]w#]#k#", "j")],
    );
}

#[test]
fn pops_uncover_earlier_rules() {
    check(
        json!({"k": "0"}),
        &[
            ("[k:1][k:2]#k#[k:POP]#k#[k:POP]#k#[k:POP]#k#[k:POP][k:3]#k#", "210((k))3"),
            ("[j:1][j:POP][j:POP]#j#", "((j))"),
            ("#[k:POP]k#", "((k))"),
        ],
    );
    assert_eq!(render(json!({"origin": "[j:POP][j:1]"})).unwrap_err().kind(), ErrorKind::UnknownName);
}

#[test]
fn a_tag_pops_its_own_pushes() {
    check(
        json!({"k": "0", "show": "#k#", "nest": "#k##[k:2]show##k#", "leak": "[k:2]", "loop": "#k##[loop:.][k:2]again#", "again": "#loop#"}),
        &[
            ("#[k:1]show##k#", "10"),
            ("#k##[k:1]show##[k:2]show#", "012"),
            ("#[k:1]show##[k:#k#]show#", "10"),
            ("#[k:1]nest#", "121"),
            ("#[k:1]leak##k#", "1"),
            ("#[#leak#]show##k#", "22"),
            ("#show[k:1]##loop##k#", "10.0"),
        ],
    );
}

#[test]
fn recursion_sees_pops() {
    let items = outcomes(json!({"origin": "#walk#", "k": "0", "show": "#k#", "walk": ["", "#k##[k:1]show##walk#"]}));
    assert!(items.len() > 3 && items.iter().all(|item| *item == "01".repeat(item.len() / 2)), "{items:?}");
}

#[test]
fn each_item_starts_from_the_file() {
    assert_eq!(outcomes(json!({"origin": "#k#[k:1,1]#k#[j:POP]#j#", "k": "0", "j": "x"})), ["01((j))"]);
}

#[test]
fn pushed_text_is_scanned_again() {
    check(
        json!({"w": "moss", "tag": r"\#w.s\#\.", "push": r"\[w:fern\]\.", "fresh": r"\[new:1\]\#new\#\.", "pop": r"\[w:POP\]\."}),
        &[
            (r"[k:\#0af]#k#", "#0af"),
            (r"[k:\#w\#]#k#", "w#"),
            ("[k:#tag#]#k#", "mosses."),
            ("[k:#tag#][w:ivy]#k.capitalize#", "Ivies."),
            ("[k:#push#]#w##k##w#", "moss.fern"),
            ("[k:#fresh#]#k#", "1."),
            ("[k:#pop#]#k##w#", ".((w))"),
        ],
    );
    assert_eq!(outcomes(json!({"origin": "[k:#tag#]#k##k#", "tag": r"\#bit\#\ ", "bit": ["0", "1"]})).len(), 4);
}

#[test]
fn new_names_in_every_item_outlast_the_cache() {
    let digits: Vec<_> = (0..1000).map(|number| number.to_string()).collect();
    // What is pushed reads `[\v123:123]\.#\v123#\.`.
    let grammar = json!({"origin": "[n:#d##d#][k:#text#]#k#=#n#", "d": digits, "text": r"\[\v#n#:#n#\]\.#use#", "use": r"\#\v#n#\#\."});
    let mut renderer = entry_with(&Compiler::new(), &grammar, &[]).unwrap().renderer();
    for index in 0..2000 {
        let (pushed, number) = renderer.seed(1).item(index).unwrap().split_once('=').unwrap();
        assert_eq!(pushed, format!(".{number}."));
    }
}
