//! Rows of inputs, as spreadsheets and programs write them.

use lacevm::{Compiler, Data, Error, ErrorKind, Language, Program};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{grammar, written};

const LETTER: &str = r#"origin = "{name}/{city}""#;
const GUESTS: &str = "Zoë/Malmö\n007/ Oslo \n";

struct Merge {
    out: String,
    warnings: Vec<String>,
    error: Option<Error>,
}

fn merge_with(program: &Program, name: &str, file: &[u8]) -> Merge {
    let (mut out, mut warnings) = (Vec::new(), Vec::new());
    let rows = program.rows_reader(name, file).warnings(|warning| warnings.push(warning.message().to_owned()));
    let entry = program.entry("origin").prepare().unwrap();
    let error = entry.batch(..).seed(1).threads(3).each(rows).write_to(&mut out).err();
    Merge { out: String::from_utf8(out).unwrap(), warnings, error }
}

fn merge(source: &str, file: impl AsRef<[u8]>) -> Merge {
    merge_with(&grammar(source), "rows", file.as_ref())
}

impl Merge {
    #[track_caller]
    fn gives(self, expected: &str) {
        assert!(self.error.is_none() && self.warnings.is_empty(), "{:?} {:?}", self.error, self.warnings);
        assert_eq!(self.out, expected);
    }

    #[track_caller]
    fn warns(self, part: &str) -> String {
        assert!(self.error.is_none() && self.warnings.concat().contains(part), "{:?} {:?}", self.error, self.warnings);
        self.out
    }

    #[track_caller]
    fn fails(self, part: &str) -> String {
        let error = self.error.expect("it should fail").to_string();
        assert!(error.contains(part), "{error}");
        self.out
    }
}

#[test]
fn every_way_of_saving_a_sheet_gives_the_same_items() {
    for file in [
        "name,city\nZoë,Malmö\n007, Oslo ",
        "\u{FEFF}name,city\r\nZoë,Malmö\r\n007, Oslo \r\n\u{1A}",
        "name,city\rZoë,Malmö\r007, Oslo \r",
        "city;name\nMalmö;Zoë\n Oslo ;007\n",
        "name\tcity\nZoë\tMalmö\n007\t Oslo \n",
        "sep=:\nname:city\nZoë:Malmö\n007: Oslo \n",
        "\n NAME ,\u{A0}City\n\nZoë,Malmö\n,\n007, Oslo \n \n",
        "\"name\",\"city\"\n\"Zoë\",\"Malmö\"\n\"007\",\" Oslo \"\n",
        "Guests, by name\n\nName;City;Note\nZoë;Malmö;a, b\n007; Oslo ;\n",
        "Name,,\n,Name,City\n1,Zoë,Malmö\n2,007, Oslo \n",
        "name,city,\nZoë,Malmö\n007, Oslo ,\n",
        "name,city\nZoë,Malmö,\n007, Oslo ,\n",
        "name,city,x,x\nZoë,Malmö,1,2\n007, Oslo ,3,4\n",
        "{\"name\":\"Zoë\",\"City\":\"Malmö\",\"x\":1}\r\n\n{\"city\":\" Oslo \",\"y\":[],\"name\":\"007\"}",
    ] {
        merge(LETTER, file).gives(GUESTS);
    }
}

#[test]
fn encodings_are_read_by_mark_label_or_guess() {
    let text = "\u{FEFF}name\tcity\r\nZoë\tMalmö\r\n007\t Oslo \r\n";
    merge(LETTER, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).gives(GUESTS);
    merge(LETTER, text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()).gives(GUESTS);
    assert_eq!(merge(LETTER, b"name,city\nZo\xEB,Malm\xF6\n007, Oslo ").warns("Windows-1252"), GUESTS);

    let russian = b"name,city\n\xCC\xE0\xF8\xE0,\xCE\xEC\xF1\xEA\n";
    merge(LETTER, russian).fails("not valid UTF-8 at line 2");
    let labelled = Compiler::new().encoding("windows-1251").compile(LETTER, Language::Copperlace).unwrap();
    merge_with(&labelled, "rows", russian).gives("Маша/Омск\n");
}

#[test]
fn an_encoding_can_show_itself_late() {
    let file = |first: &str| [b"name,city\n", first.as_bytes(), &b"a,b\n".repeat(50_000), b"Zo\xEB,b\n"].concat();
    assert!(merge(LETTER, file("")).warns("at line 50002").ends_with("Zoë/b\n"));
    assert_eq!(merge(LETTER, file("é,é\n")).fails("not valid UTF-8 at line 50003").lines().count(), 50_001);
}

#[test]
fn one_column_keeps_its_semicolons_and_written_empty_cells() {
    merge(r#"origin = "<{name}>""#, "Guests\nname\na;b\n\n\"\"\nname\n").gives("<a;b>\n<>\n<name>\n");
}

#[test]
fn tsv_may_start_a_cell_with_a_quote() {
    merge(LETTER, "name\tcity\n\"Red\" Ann\t\"a\tb\"\n").gives("\"Red\" Ann/a\tb\n");
}

#[test]
fn columns_hide_rules_and_defaults_and_are_never_templates() {
    let source = r#"context.title = Mx, city = [Rome], origin = "{title} {name} {city}""#;
    merge(source, "Title,name,CITY\nDr,{city},Oslo\n").gives("Dr {city} Oslo\n");
    merge(source, "name\nMia\n").gives("Mx Mia Rome\n");
    merge(r#"name = rule, origin = "{name} {Name}""#, "Name\ncell\n").gives("rule cell\n");
    merge(r#"origin = "{name} {Name}""#, "Name,name\nA,b\n").gives("b A\n");
}

#[test]
fn a_bad_row_is_named_after_those_before_it_are_written() {
    for (row, cause) in [
        ("Smith, Al,Oslo\n", "row 3 (line 4) of rows has 3 cells, and the header has 2"),
        ("Smith, Al,\n", "has 3 cells"),
        ("Al\n", "has 1 cell,"),
        ("\"Al,Oslo\nBo,Rome\n", "row 3 (line 4) of rows has a quote that is never closed"),
        ("\"Al\" Smith,Oslo\n", "has text after a closing quote"),
    ] {
        assert_eq!(merge(LETTER, format!("name,city\n\"a\nb\",c\n{row}")).fails(cause), "a\nb/c\n");
    }
    for (row, cause) in [
        (r#"{"name":"x"}"#, "row 2 of rows lacks `city`"),
        (r#"{"name":"x",}"#, "row 2 of rows is not valid JSON at column 13"),
        ("[1]", "row 2 of rows is not a JSON object"),
    ] {
        assert_eq!(merge(LETTER, format!("{{\"name\":\"a\",\"city\":\"b\"}}\n{row}")).fails(cause), "a/b\n");
    }
    merge(r#"b = x, origin = "{a}{b}""#, "{\"a\":1}\n{\"a\":1,\"b\":2}").fails("has `b`, which the first lacks");
    assert_eq!(merge(r#"origin = "{n | ordinal}""#, "n\n1\n\nx\n").fails("with row 4 of rows"), "1st\n");
}

#[test]
fn files_that_cannot_be_rows_are_refused() {
    merge(LETTER, "Name,NAME,city\na,b,c\n").fails("columns 1 (`Name`) and 2 (`NAME`) could both be the input `name`");
    merge(LETTER, "Mia,Oslo\nRavi,Pune\n").fails("no column for `city`, `name`");
    merge("origin = x", "a,b;c\n1,2;3\n").fails("could be separated by ',' or by ';'");
    merge(LETTER, "\n").fails("it is empty");
    merge(LETTER, "[\n{\"name\": 1}]").fails("is a JSON array");
    merge(LETTER, "PK\x03\x04").fails("save the sheet as CSV");
}

#[test]
fn doubtful_rows_are_kept_with_a_warning() {
    assert_eq!(merge(LETTER, "name,city\n").warns("has no rows"), "");
    assert_eq!(merge(LETTER, "name, city\na, b\n").warns("space after each separator"), "a/ b\n");
    assert_eq!(merge(LETTER, "name,city\na,1\nTotal,1\n").warns("row 3 of rows looks like"), "a/1\nTotal/1\n");
    assert_eq!(merge(LETTER, "by,Mia\nname,city\na,b\n").warns("taken to be row 2"), "a/b\n");
    merge(LETTER, "name,city,x\n,,kg\na,b,1\na,b,2\n").warns("row of units");
}

#[test]
fn json_values_reach_a_grammar_as_typed() {
    let row = r#"{"a": 1.50, "b": null, "c": {"d": true}, "e": [1, "x"]}"#;
    merge(r#"origin = "{a}|{b}|{c.d}|{e}""#, row).gives("1.50||true|[1, \"x\"]\n");
}

#[test]
fn the_source_limit_holds_for_a_row_and_not_for_the_file() {
    let program = Compiler::new().max_source(100).compile(LETTER, Language::Copperlace).unwrap();
    let file = format!("name,city\n{}\"{}", "a,b\n".repeat(1000), "x".repeat(500_000));
    let merged = merge_with(&program, "rows", file.as_bytes());
    assert_eq!(merged.error.as_ref().map(Error::kind), Some(ErrorKind::Limit));
    assert_eq!(merged.fails("the row at line 1002 of rows").lines().count(), 1000);
}

#[test]
fn item_i_has_row_i_and_its_own_draws() {
    let program = grammar(r#"d = [1, 2, 3, 4], origin = "{n} {d}{d} {shared}""#);
    let entry = program.entry("origin").inputs(["n", "shared"]).prepare().unwrap();
    let file: String = (0..40_000).map(|row| format!("é{row}\r\n")).collect();
    let file = format!("n\r\n{file}");
    let mut renderer = entry.renderer();
    renderer.seed(5).set("shared", "s");
    let expected: String =
        (700..39_000).map(|row| format!("{}\n", renderer.set("n", &format!("é{row}")).item(row).unwrap())).collect();
    for threads in [1, 4] {
        let batch = entry.batch(700..39_000).seed(5).threads(threads).set("shared", "s").set("n", "hidden");
        assert!(written(batch.each(program.rows_reader("n.csv", file.as_bytes()))) == expected);
    }
}

#[test]
fn a_template_takes_rows_over_its_data() {
    let program = Compiler::new().compile("{host}>{name}:{for tag in tags:{tag}};", Language::Cottle).unwrap();
    let (entry, data) = (program.entry("").prepare().unwrap(), Data::new().with("host", "Al").with("name", "you"));
    let each = |file: &str| written(entry.batch(..).data(&data).each(program.rows_reader("rows", file.as_bytes())));
    assert_eq!(each("{\"name\":\"Mia\",\"tags\":[1,2]}\n{}\n"), "Al>Mia:12;Al>you:;");
    assert_eq!(each("name,age\nMia,9\n"), "Al>Mia:;");
}

#[test]
fn the_fields_of_a_template_s_data_need_no_column() {
    let program =
        Compiler::new().compile("{Name}@{event.city}{for day in event.days:{day.name}}", Language::Cottle).unwrap();
    let data = Data::new().with("event", lacevm::Value::map([("city", "Oslo")]));
    let rows = program.rows_reader("rows", &b"guest\nMia\n"[..]);
    let error = program.entry("").prepare().unwrap().batch(..).data(&data).each(rows).write_to(Vec::new()).unwrap_err();
    assert_eq!(error.message(), "rows has no column for `Name`; its columns are `guest`");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn what_the_csv_crate_writes_is_read_back(
        rows in prop::collection::vec(("x[a,;\t\"\r\n é]{0,5}", "[a,;\t\"\r\n é]{0,5}"), 1..8),
        separator in prop::sample::select(&b",;\t|"[..]),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        writer.write_record(["name", "city"]).unwrap();
        rows.iter().for_each(|(name, city)| writer.write_record([name, city]).unwrap());
        let expected: String = rows.iter().map(|(name, city)| format!("{name}/{city}\n")).collect();
        merge(LETTER, writer.into_inner().unwrap()).gives(&expected);
    }
}
