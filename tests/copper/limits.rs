//! Templates that would never end, or would not fit.

use lacevm::{Compiler, ErrorKind};
use serde_json::json;

use crate::template::{check, data, nests, render, stops_at};

#[test]
fn endless_work_stops() {
    let short = || Compiler::new().max_steps(200_000).file("self", "<% t('self', nil) %>").file("empty", "");
    let all = "fromTo(-9223372036854775807 - 1, 9223372036854775807)";
    stops_at("--max-frames", short(), "<% t('self', nil) %>", json!({}));
    stops_at("--max-steps", short(), &format!("<% for i in {all} end %>"), json!({}));
    stops_at("--max-steps", short(), &format!("<% let r = {all} for i in r continue end %>"), json!({}));
    stops_at(
        "--max-steps",
        short(),
        "<% let x = nil for i in fromTo(1, 99) let x = capture x x end end x %>",
        json!({}),
    );
    let spellings = "<% let name = 'empty' for i in fromTo(1, 1000) let name = './' + name t(name, nil) end %>";
    stops_at("--max-steps", short(), spellings, json!({}));
}

#[test]
fn growing_values_stop() {
    let small = || Compiler::new().max_memory(100_000);
    for source in [
        "<% let s = 'x' for i in fromTo(1, 99) let s = s + s end %>",
        "<% let s = '<' for i in fromTo(1, 99) let s = html(capture s s end) end %>",
        "<% let all = for i in fromTo(1, 2000) fromTo(1, 2) end %>",
        "<% for i in fromTo(1, 1000000) %>text<% end %>",
    ] {
        stops_at("--max-memory", small(), source, json!({}));
    }
    for wrapped in ["{'k': x}", "capture x nil end", "range({'k': x})"] {
        let source = format!("<% let x = nil for i in fromTo(1, 999) let x = {wrapped} end %>");
        stops_at("nesting", Compiler::new(), &source, json!({}));
    }
}

#[test]
fn appending_to_a_string_takes_linear_time() {
    let source =
        "<% let s = '' for i in fromTo(1, 20000) let s = s + 'abcde' let s = s + '<' + safe(i % 10) end safe(len(s))";
    let program = Compiler::new().max_steps(1_000_000).compile(source, crate::LANGUAGE).unwrap();
    assert_eq!(program.render("").unwrap(), "140000");
}

#[test]
fn appending_to_a_string_of_the_data_takes_linear_time() {
    for body in [
        "let s = s + 'abcdefg'",
        "let s = s + 'abcde' let s = s + '<' + safe(i % 10)",
        "if true let s = s + 'abcde' end if true let s = s + if i > 0 'fg' end end",
    ] {
        let source = format!("<% for i in fromTo(1, 20000) {body} end safe(len(s))");
        let program = Compiler::new().max_steps(1_000_000).compile(&source, crate::LANGUAGE).unwrap();
        assert_eq!(program.render_data(&data(json!({"s": ""}))).unwrap(), "140000", "{body}");
    }
    let mixed = "<% for i in fromTo(1, 3) let s = s + s html(s) let s = s + if i == 2 break else '.' end end html(s)";
    assert_eq!(render(mixed, &json!({"s": "a"})).unwrap(), "aaaa.aa.aa.aa.");
    let emptied = "<% if true let s = s + 'b' let s = nil end safe(s)";
    assert_eq!(render(emptied, &json!({"s": "a"})).unwrap(), "");
    assert_eq!(render(emptied, &json!({})).unwrap_err().message(), "undefined name: s");
}

#[test]
fn nesting_up_to_the_limit_fits_the_stack() {
    let data = json!({"yes": true, "n": 0, "h": {"k": "k"}});
    nests(&data, ["<% ", "if yes ", "%>x<%", " end", ""], 256, "x");
    nests(&data, ["<% ", "for i# in fromTo(1, 1) ", "%>x<%", " end", ""], 255, "x");
    nests(&data, ["<% safe(", "for i#, s# in fromTo(1, 1) ", "1", " end", ")"], 254, "1");
    nests(&data, ["<% safe(", "n + if yes ", "1", " end", ")"], 255, "1");
    nests(&data, ["<% safe(", "capture let a# = ", "1", " end", ")"], 255, "");
    nests(&data, ["<% safe(", "n + (", "1", ")", ")"], 255, "1");
    nests(&data, ["<% safe(", "yes && (", "yes", ")", ")"], 255, "true");
    nests(&data, ["<% safe(", "!yes || yes && yes == (", "yes", ")", ")"], 85, "true");
    nests(&data, ["<% safe(", "h[", "'k'", "]", ")"], 255, "k");
    nests(&data, ["<% safe(", "{'k': ", "n", "}.k", ")"], 255, "0");
    nests(&data, ["<% ", "html(", "n", ")", ""], 256, "0");
}

#[test]
fn long_chains_are_flat() {
    let data = json!({"n": 1, "no": false});
    for (start, link, end, expected) in [
        ("<% safe(0", " + n", ")", "20000"),
        ("<% safe(", "-", "n)", "1"),
        ("<% safe(no", " || no && no", ")", "false"),
        ("<% safe(if no 1", " elseif no 2", " else 3 end)", "3"),
        ("<% safe(len(capture", " n", " end))", "20000"),
    ] {
        let source = format!("{start}{}{end}", link.repeat(20_000));
        assert_eq!(render(&source, &data).unwrap(), expected);
        assert_eq!(check(&Compiler::new(), &source, &[]).0, "");
    }
    assert_eq!(render(&format!("<% n{} %>", ".k()".repeat(20_000)), &data).unwrap_err().kind(), ErrorKind::Type);
}
