use std::collections::HashSet;

use lacevm::{Compiler, Entry, ErrorKind, Format, Language};

use crate::{DIGITS, copperlace, items, run, tracery};

/// Each stage gives some of its items: sampling `common`, even odds the digits, and the search the deep `rare`.
fn staged() -> String {
    let nested = (0..30).fold("rare".to_owned(), |inner, _| format!("[common, {inner}]"));
    format!(r#"{DIGITS}origin = [{{ value = common, weight = 1e12 }}, "{{d}}", {nested}]"#)
}

fn unique(entry: &Entry, count: u64) -> Vec<String> {
    let items = items(entry.batch(0..count).seed(7).unique(true));
    assert_eq!(HashSet::<_>::from_iter(&items).len() as u64, count);
    items
}

#[test]
fn the_items_are_those_of_the_seed_without_repeats() {
    let (entry, mut seen) = (copperlace(r#"origin = "{d}{d}{d}""#), HashSet::new());
    let mut plain = items(entry.batch(0..5000).seed(7));
    plain.retain(|item| seen.insert(item.clone()));
    assert_eq!(unique(&entry, 900), plain[..900]);
}

#[test]
fn the_order_of_all_stages_is_pinned() {
    assert_eq!(
        unique(&crate::entry(&staged(), Language::Copperlace, 0), 12).join(" "),
        "common 4 5 7 1 0 8 9 2 3 6 rare"
    );
}

#[test]
fn threads_formats_the_optimiser_and_the_range_change_nothing() {
    let source = staged().replace("\"{d}\"", "\"{d}{d}{d}{d}\"");
    let prepare = |optimize| {
        let program = Compiler::new().optimize(optimize).compile(&source, Language::Copperlace).unwrap();
        program.entry("origin").prepare().unwrap()
    };
    let (entry, plain) = (prepare(true), prepare(false));
    let batch = |entry: &Entry, range: std::ops::Range<u64>| entry.batch(range).seed(7).unique(true);
    let all = items(batch(&entry, 0..10_002).threads(1));
    assert_eq!(items(batch(&plain, 0..10_002).threads(3)), all);
    assert_eq!(items(batch(&entry, 0..10_002).format(Format::Csv)), all);
    assert_eq!(items(batch(&entry, 9000..10_001)), all[9000..10_001]);
}

#[test]
fn the_formula_guard_makes_no_repeats() {
    let entry = copperlace(r#"origin = ["=a", "'=a"]"#);
    assert_eq!(items(entry.batch(0..2).unique(true).format(Format::Csv)), ["'=a", "'=a"]);
}

#[test]
fn items_that_sampling_would_never_reach_are_found() {
    unique(&copperlace(&format!("o = [\"\", a], origin = \"{}\"", "{o}".repeat(80))), 81);
    unique(&tracery(r##"{"origin": ["a#origin#", "b"]}"##), 200);
    unique(&copperlace(r#"origin = [{ value = a, weight = 1e30 }, "{missing}", b]"#), 2);
}

#[test]
fn too_few_are_written_and_counted() {
    for wanted in [101, 1 << 60] {
        let (items, error) = run(copperlace(r#"origin = "{d}{d}""#).batch(0..wanted).unique(true));
        let error = error.unwrap();
        assert_eq!((items.len(), error.kind()), (100, ErrorKind::Exhausted));
        assert_eq!(error.message(), format!("the grammar has only 100 distinct items, and {wanted} are needed"));
    }
}

#[test]
fn a_hopeless_request_is_refused_at_once() {
    for (first, count) in [("[a, b]", "only 2000000000000"), ("[a, a]", "at most 2000000000000")] {
        let entry = copperlace(&format!("first = {first}, origin = \"{{first}}{}\"", "{d}".repeat(12)));
        let (items, error) = run(entry.batch(0..1 << 60).unique(true));
        assert!(items.is_empty());
        assert!(error.unwrap().message().starts_with(&format!("the grammar has {count} distinct items")), "{first}");
    }
}

#[test]
fn a_failing_item_of_the_seed_ends_the_batch() {
    let error = run(copperlace(r#"origin = ["{d}{d}", "{missing}"]"#).batch(0..90).seed(7).unique(true)).1.unwrap();
    assert_eq!((error.kind(), error.seed()), (ErrorKind::UnknownName, Some(7)));
}

#[test]
fn a_template_is_sampled() {
    let entry = crate::entry("{rand(0, 300)}", Language::Cottle, 0);
    unique(&entry, 300);
    let error = run(entry.batch(0..301).seed(7).unique(true)).1.unwrap();
    assert!(error.message().starts_with("the template gave only 300 distinct items in "), "{error}");
    assert_eq!(run(entry.list()).1.unwrap().kind(), ErrorKind::Usage);
    assert_eq!(entry.stats(&[]).unwrap_err().kind(), ErrorKind::Usage);
}
