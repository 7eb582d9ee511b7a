//! Copperlace's templates, in a grammar that gives them something to name.
#![no_main]

const RULES: &str = r#"
    a = [owl, ice cream], b = "{a}{x}", context.c = "{a!}", l = [{ k = "{a}", l = [1, 2] }], o { k = 1 }
"#;

libfuzzer_sys::fuzz_target!(|template: &str| {
    let source = format!("origin = {}{RULES}", serde_json::Value::from(template));
    lacevm_fuzz::exercise(&source, lacevm::Language::Copperlace);
});
