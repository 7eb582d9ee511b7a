//! CSV and cells, held against the JSON of the same items and read back by the `csv` crate.

use lacevm::{ColumnKind, Compiler, Error, Format, Language};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::{entry, grammar, written};

const ORDER: &str = r#"
    name = [Mia, "O'Neill, Sr.", "a \"b\"", "=1+1", "-5", ""]
    kinds = [gift, box]
    origin {
        who { name = "{name}", again = "{name}{name}" }
        parcels = [{% for kind in kinds %} { kind = "{kind} {name}" } {% endfor %}]
        sizes = [1], none = null, empty {}, count = -3, ratio = 1.50, paid = true, huge = 18446744073709551615
    }"#;

fn parse(text: &str) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.into_records().map(|record| record.unwrap().iter().map(str::to_owned).collect()).collect()
}

/// The row for a text that is known only when rendering.
fn row_of(text: &str, raw_cells: bool) -> String {
    let entry = grammar(r#"origin = "{cell}""#).entry("origin").inputs(["cell"]).prepare().unwrap();
    written(entry.batch(0..1).set("cell", text).format(Format::Csv).raw_cells(raw_cells).header(false))
}

#[test]
fn only_cells_that_need_quotes_get_them() {
    let cases = [("a b;c", "a b;c"), ("a,b", "\"a,b\""), ("5\"", "\"5\"\"\""), ("a\nb", "\"a\nb\""), ("", "\"\"")];
    for (text, row) in cases {
        assert_eq!(row_of(text, false), format!("{row}\n"));
    }
}

#[test]
fn formulas_are_guarded_and_plain_numbers_are_not() {
    for text in ["=1", "+a", "-", "@x", "\t1", "-1+1", "+1 555", "-inf", "--1", "-1e", "-."] {
        assert_eq!(row_of(text, false), format!("'{text}\n"));
        assert_eq!(row_of(text, true), format!("{text}\n"));
    }
    for text in ["-1", "+1", "-1.5", "-.5", "-1e-7", "a=b", "1-2"] {
        assert_eq!(row_of(text, false), format!("{text}\n"));
    }
    assert_eq!(row_of("\r=a,b", false), "\"'\r=a,b\"\n");
}

#[test]
fn the_header_is_quoted_and_guarded_too() {
    let entry = entry(r#"origin { "=a" = x, "b,c" = y }"#);
    assert_eq!(written(entry.batch(0..0).format(Format::Csv)), "'=a,\"b,c\"\n");
}

#[test]
fn columns_have_dotted_paths_and_kinds() {
    use ColumnKind::*;
    let columns = entry(ORDER).columns();
    let expected = [
        ("count", Integer),
        ("empty", Json),
        ("huge", Json),
        ("none", Null),
        ("paid", Boolean),
        ("parcels", Json),
        ("ratio", Float),
        ("sizes", Json),
        ("who.again", String),
        ("who.name", String),
    ];
    assert_eq!(columns.iter().map(|column| (column.name.as_str(), column.kind)).collect::<Vec<_>>(), expected);
}

#[test]
fn rows_and_cells_have_the_draws_of_the_json() {
    let entry = entry(ORDER);
    let batch = || entry.batch(0..500).seed(9);
    let rows = parse(&written(batch().format(Format::Csv).raw_cells(true)));
    let (header, rows) = rows.split_first().unwrap();
    assert_eq!(rows.len(), 500);
    for (line, row) in written(batch().format(Format::Jsonl)).lines().zip(rows) {
        let item: Value = serde_json::from_str(line).unwrap();
        for (path, cell) in header.iter().zip(row) {
            match path.split('.').fold(&item, |value, key| &value[key]) {
                Value::Null => assert_eq!(cell, ""),
                Value::String(text) => assert_eq!(cell, text),
                value => assert_eq!(*cell, value.to_string()),
            }
        }
    }
    let mut cells = Vec::new();
    let count = batch().for_each_cell(|column, text| {
        assert_eq!(column, cells.len() % header.len());
        cells.push(text.to_owned());
        Ok::<_, Error>(())
    });
    assert_eq!((count.unwrap(), cells), (500, rows.concat()));
}

#[test]
fn objects_that_make_no_table_are_refused() {
    for (source, cause) in [("origin {}", "empty object"), (r#"origin { "a.b" = 1, a { b = 2 } }"#, "path `a.b`")] {
        let error = entry(source).batch(0..1).format(Format::Csv).write_to(Vec::new()).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// Each law of the CSV pipes is a chance to quote or guard a piece and not the whole.
    #[test]
    fn folding_quotes_and_guards_whole_cells(
        lists in prop::collection::vec(prop::collection::vec("[-+=1.e,\"\ré]{0,2}", 1..4), 3),
        origin in prop::sample::select(vec![
            json!("{a}{b}{c}"),
            json!({ "x": "{a}{b}" }),
            json!({ "x": "{% v:a %}{v}{b}{c}", "y": "-{c}{v}", "z": ["{a}", 1] }),
        ]),
    ) {
        let source = json!({ "a": lists[0], "b": lists[1], "c": lists[2], "origin": origin }).to_string();
        let [folded, plain] = [true, false].map(|optimize| {
            let program = Compiler::new().optimize(optimize).compile(&source, Language::Copperlace).unwrap();
            written(program.entry("origin").prepare().unwrap().batch(0..40).seed(1).format(Format::Csv))
        });
        prop_assert_eq!(parse(&folded).len(), 41);
        prop_assert_eq!(folded, plain);
    }
}
