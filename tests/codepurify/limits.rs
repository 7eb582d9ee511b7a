//! Templates that would never end, or would not fit.

use lacevm::Compiler;
use serde_json::json;

use crate::template::{check, nests, render, stops_at};

#[test]
fn nested_loops_stop() {
    let loops = |inside: &str| format!("{}{inside}{}", "{|loop x in two|}".repeat(60), "{|/loop|}".repeat(60));
    stops_at("--max-steps", Compiler::new().max_steps(100_000), &loops(""), json!({"two": [1, 2]}));
    stops_at("--max-memory", Compiler::new().max_memory(100_000), &loops("text"), json!({"two": [1, 2]}));
}

#[test]
fn comparing_is_charged_by_size() {
    let source = "{|loop x in xs|}{|xs == xs|}{|/loop|}";
    stops_at("--max-steps", Compiler::new().max_steps(100_000), source, json!({"xs": vec![0; 1000]}));
}

#[test]
fn nesting_up_to_the_limit_fits_the_stack() {
    let data = json!({"yes": true, "one": [1], "o": {}});
    nests(&data, ["", "{|if yes|}", "x", "{|/if|}", ""], 256, "x");
    nests(&data, ["", "{|loop x in one|}", "{|x|}", "{|/loop|}", ""], 256, "1");
    nests(&data, ["", "{|with o|}", "{|yes|}", "{|/with|}", ""], 256, "true");
    nests(&data, ["{|", "no or yes and not no == (", "yes", ")", "|}"], 256, "true");
}

#[test]
fn long_chains_are_flat() {
    for (start, link, end) in [("{|", "not ", "a|}"), ("{|a", " and a or a", "|}"), ("{|not a", ".b", "|}")] {
        let source = format!("{start}{}{end}", link.repeat(20_000));
        assert_eq!(render(&source, &json!({"a": 1})).unwrap(), "true");
        assert_eq!(check(&Compiler::new(), &source, &[]).0, "");
    }
}
