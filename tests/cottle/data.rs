//! Values and data from Rust.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use lacevm::{Compiler, Data, ErrorKind, Language, Value, ValueKind};
use serde::Serialize;
use serde_json::json;

use crate::{json, render_with};

#[track_caller]
fn render(source: &str, data: &Data) -> String {
    render_with(&Compiler::new(), source, data).unwrap()
}

#[test]
fn anything_serializable_is_data() {
    #[derive(Serialize)]
    enum Shape {
        Dot,
        Circle(f32),
        Line(u8, u8),
        Box { side: u64 },
    }
    #[derive(Serialize)]
    struct Drawing {
        shapes: [Shape; 4],
        layers: BTreeMap<i32, char>,
        note: Option<()>,
    }
    let shapes = [Shape::Dot, Shape::Circle(0.1), Shape::Line(1, 2), Shape::Box { side: u64::MAX }];
    let data = Data::from_serialize(&Drawing { shapes, layers: [(-1, 'a')].into(), note: None }).unwrap();
    assert_eq!(
        render("{dump shapes}{layers[-1]}{dump note}", &data),
        r#"["Dot", ["Circle": 0.1], ["Line": [1, 2]], ["Box": ["side": 1.8446744073709552E+19]]]a<void>"#
    );
    assert_eq!(Data::from_serialize(&[1]).unwrap_err().kind(), ErrorKind::Data);
}

#[test]
fn rows_of_different_shapes_keep_their_own_fields() {
    let text = r#"{"rows": [{"a": 1, "b": 2}, {"a": 3}, {"a": 4, "c": 5, "b": 6}, {"b": 7, "a": 8}, {"a": 9, "c": 0}, 5,
        {"a_name_of_sixteen_1": 1, "a_name_of_sixteen_2": 2}, {"a_name_of_sixteen_2": 3}]}"#;
    let source = "{for row in rows:{row.a}{row.b}{row.a_name_of_sixteen_2}/{len(row)} }";
    let program = Compiler::new().compile(source, Language::Cottle).unwrap();
    let data = program.data_reader("rows.json", text.as_bytes()).unwrap();
    assert_eq!(program.render_data(&data).unwrap(), "12/2 3/1 46/3 87/2 9/2 /1 2/2 3/1 ");
}

#[test]
fn a_guessed_encoding_is_reported() {
    let program = Compiler::new().compile("{a}", Language::Cottle).unwrap();
    let data = program.data_reader("old.json", &b"{\"a\": \"caf\xE9\"}"[..]).unwrap();
    assert_eq!(program.render_data(&data).unwrap(), "café");
    assert!(data.warnings()[0].message().contains("Windows-1252"));
}

#[test]
fn data_is_never_read_as_a_template_or_changed() {
    let data = json(json!({"text": "{1 + 1}", "list": [1], "deep": {"a": {"b": {"c": {"d": {"e": {"f": 6}}}}}}}));
    let source = "{text}{set list to cat(list, [2])}{len(list)}{deep.a.b.c.d.e.f}";
    assert_eq!(render(source, &data), "{1 + 1}26");
    assert_eq!(data.get("list"), Some(vec![1].into()));
}

#[test]
fn a_variable_hides_a_builtin_unless_it_is_null() {
    let source = "{dump len('ab')}{dump ucase(type(1))}";
    assert_eq!(render(source, &json(json!({"len": null}))), "2\"NUMBER\"");
    assert_eq!(render(source, &json(json!({"len": 0, "type": 0}))), "<void>\"\"");
    assert_eq!(render(source, &Data::new().builtins(false)), "<void><void>");
}

#[test]
fn layers_are_searched_in_order() {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = asked.clone();
    let fallback = Data::from_fn(move |name| {
        log.lock().unwrap().push(name.to_owned());
        (name != "d").then(|| name.to_uppercase().into())
    });
    let data = Data::new().with("a", 1).with("b", ()).or(&fallback).with("e", 5);
    let program = Compiler::new().compile("{a}{b}{c}{c}{d}{e}{if 0 > a:{f}}{g}", Language::Cottle).unwrap();
    let mut renderer = program.entry("").inputs(["g"]).prepare().unwrap().renderer();
    assert_eq!(renderer.data(&data).set("g", "input").item(0).unwrap(), "1BCC5input");
    assert_eq!(*asked.lock().unwrap(), ["b", "c", "d"]);
}

#[test]
fn lazy_values_and_generated_lists_compute_only_what_is_read() {
    let runs = Arc::new(AtomicUsize::new(0));
    let counted = |value: i32| {
        let runs = runs.clone();
        Value::lazy(move || Value::map([("n", value + runs.fetch_add(1, Relaxed) as i32)]))
    };
    let squares = Value::generated(1 << 30, |index| index * index);
    let data = Data::new().with("used", counted(7)).with("unused", counted(0)).with("squares", squares);
    let source = "{used.n}{used.n}{set other to unused} {squares[9]} {len(squares)} {join(slice(squares, 2, 2))}";
    assert_eq!(render(source, &data), "77 81 1073741824 49");
    assert_eq!(runs.load(Relaxed), 1);
}

#[test]
fn a_spy_sees_what_was_read_and_what_was_missing() {
    let (data, spy) = json(json!({"users": [{"name": "Mia", "age": 9}, {"name": "Ben"}], "off": 0, "idle": 1})).spy();
    assert_eq!(render("{for user in users:{user.name}{user.mail}}{if off:{idle}}{typo}", &data), "MiaBen");
    let reads = spy.reads();
    let paths: Vec<_> = reads.keys().map(String::as_str).collect();
    let expected = "off typo users users[0] users[0].mail users[0].name users[1] users[1].mail users[1].name";
    assert_eq!(paths.join(" "), expected);
    assert_eq!((&reads["users[1].name"], &reads["typo"]), (&"Ben".into(), &Value::NULL));
}

#[test]
fn threads_share_one_conversion() {
    let data = json(json!({"words": ["a", "b", "c"]}));
    let entry =
        Compiler::new().compile("{words[rand(3)]}{rand()}\n\n", Language::Cottle).unwrap().entry("").prepare().unwrap();
    let [one, many] = [1, 4].map(|threads| {
        let mut out = Vec::new();
        entry.batch(0..5000).seed(3).data(&data).threads(threads).write_to(&mut out).unwrap();
        out
    });
    assert!(one == many && one.len() > 5000 * 8);
}

#[test]
fn values_can_be_read_back() {
    let value = Value::from_serialize(&json!({"list": [1, 2.5, true, null], "text": "é"})).unwrap();
    let kinds: Vec<_> = value.get("list").unwrap().items().map(|item| item.kind()).collect();
    assert_eq!(kinds, [ValueKind::Number, ValueKind::Number, ValueKind::Boolean, ValueKind::Null]);
    assert_eq!(format!("{value:?}"), r#"{"list": [1, 2.5, true, null], "text": "é"}"#);
    assert_eq!(serde_json::to_value(&value).unwrap(), json!({"list": [1, 2.5, true, null], "text": "é"}));
    assert_eq!((Value::from(2.0), Value::from(2.5).as_i64()), (Value::from(2), None));
    assert_ne!(Value::from(i64::MAX), Value::from(i64::MAX - 1));
}

#[test]
fn check_lists_the_variables_and_fields_that_are_read() {
    let source = "{set total to 0}{for row in report.rows:{declare who as row.owner}{who.name}{set total to total + row['n']}}\
                  {if wide:{set width to 2}}{width}{set show() to:{total}{footer.text}}{lenght(title)}{len(1, 2)}";
    let report = Compiler::new().compile(source, Language::Cottle).unwrap().entry("").check().unwrap();
    let expected = "footer footer.text lenght report report.rows report.rows[].n report.rows[].owner \
                    report.rows[].owner.name title wide width";
    assert_eq!(report.inputs().join(" "), expected);
    let warnings: Vec<_> = report.warnings().iter().map(|warning| warning.message()).collect();
    assert_eq!(warnings, ["unknown function: lenght", "len takes 1 argument, and got 2"]);
}
