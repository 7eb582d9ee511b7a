//! What `check` finds, and what it leaves alone.

use lacevm::{Compiler, Severity};

use crate::template::{check, warns};

#[test]
fn plain_values_that_will_print() {
    warns(
        &["name"],
        &[
            ("<% 'a' %>", "1:4: a plain string will print as !UNSAFE!"),
            ("<% name %>", "1:4: a plain string will print as !UNSAFE!"),
            ("<% html(a) + html(b) %>", "1:4: a plain string will print as !UNSAFE!"),
            ("<% a + b %>", "1:4: the result of `+` will print as !UNSAFE!"),
            (
                "<% if a len(b) else a == b end %>",
                "1:9: an int will print as !UNSAFE!\n1:21: a bool will print as !UNSAFE!",
            ),
            (
                "<% for i, s in fromTo(1, 2) i s.Last end %>",
                "1:29: an int will print as !UNSAFE!\n1:31: a bool will print as !UNSAFE!",
            ),
            (
                "<% let s = '' for x in range(a) let s = s + x end s %>",
                "1:51: the result of `+` will print as !UNSAFE!",
            ),
            ("<% let body = capture %><b><% 1 end body %>", "1:37: an int will print as !UNSAFE!"),
            ("<% {} %>", "1:4: a hash will print as !UNSAFE!"),
        ],
    );
}

#[test]
fn correct_templates_get_no_warning() {
    warns(
        &["name"],
        &[
            ("<% html(name) html(page.content) '' nil %>", ""),
            ("<% let a = 'x' let a = html(a) a %>", ""),
            ("<% let last = 0 for x, s in range(a) if !s.First last end let last = html(x) end %>", ""),
            ("<% safe(capture 1 'a' end) let h = {'k': 1} safe(h.k + len(name)) %>", ""),
            ("<% if true let name = safe(name) end name %>", ""),
            ("<% let e = html e(name) safe(len + 1) %>", ""),
        ],
    );
}

#[test]
fn what_will_fail() {
    warns(
        &["name"],
        &[
            ("<% if name end %>", "1:7: a condition needs a bool, and this is a plain string"),
            ("<% for x in {} end %>", "1:13: `for` needs a ranger, and this is a hash"),
            ("<% safe(name + 1) %>", "1:9: this operator cannot take a plain string and an int"),
            ("<% safe(name.first) %>", "1:9: only a hash has keys, and this is a plain string"),
            ("a<% (b) %>", "1:1: only a function can be called, and this is a safe string"),
            ("<% for x, s in range(a) safe(s.index) end %>", "1:30: a status has no field `index`"),
            ("<% for t in range(a) end %>", "1:8: a loop cannot use the name `t`, which is already defined"),
            ("<% if a break end %>", "1:9: `break` is outside any loop of this file"),
            ("<% htlm(a) %>", "1:4: unknown function: htlm"),
            ("<% html(a, a) %>", "1:4: html takes 1 argument, and got 2"),
        ],
    );
}

#[test]
fn unescaped_data_is_a_notice_and_only_in_the_main_file() {
    let source = "<% for row in range(rows) row.name end for x in rows end t('part', {'body': safe(1)}) %>";
    let program = Compiler::new().file("part", "<% body %>").compile(source, crate::LANGUAGE).unwrap();
    let report = program.entry("").check().unwrap();
    let found: Vec<_> =
        report.warnings().iter().map(|found| (found.severity(), found.place().unwrap().column)).collect();
    assert_eq!(found, [(Severity::Notice, 27), (Severity::Notice, 49)]);
}

#[test]
fn it_follows_t() {
    let compiler = Compiler::new().file("a", "\n<% 1 t('a', nil) t('b', nil) %>").file("b", "\n\n<% if x %>");
    let (warnings, inputs) = check(&compiler, "<% t('a', nil) t('', nil) t(name, nil) %>", &[]);
    let expected = "1:18: the name of a template has 1 to 4096 bytes, not 0\n\
                    2:4: an int will print as !UNSAFE!\n\
                    3:4: this `if` has no `end`";
    assert_eq!((warnings.as_str(), inputs), (expected, vec!["name".to_owned()]));
}

#[test]
fn inputs() {
    let source = "<% let own = page.title for row in range(rows) html(row.name) html(own) end %>";
    assert_eq!(check(&Compiler::new(), source, &[]).1, ["page", "page.title", "rows", "rows[].name"]);
}

#[cfg(feature = "copperlace")]
#[test]
fn rules_and_processors_give_plain_strings() {
    let compiler =
        Compiler::new().grammar(&Compiler::new().compile("pet = [owl]", lacevm::Language::Copperlace).unwrap());
    let unsafe_at = |column| format!("1:{column}: a plain string will print as !UNSAFE!");
    assert_eq!(check(&compiler, "<% rule('pet') article('owl') %>", &[]).0, [4, 16].map(unsafe_at).join("\n"));
    let escaped = "<% html(article(rule('pet'))) %>";
    assert_eq!(check(&compiler, escaped, &[]).0, "");
    assert_eq!(compiler.compile(escaped, crate::LANGUAGE).unwrap().render("").unwrap(), "an owl");
}
