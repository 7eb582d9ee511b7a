//! A batch gives a renderer's items in order, on any number of threads, and stops cleanly.

use std::collections::HashSet;
use std::io::{self, Write};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use lacevm::{Compiler, Entry, Error, ErrorKind, Format, Language};

use crate::{entry, grammar, written};

const WORDS: &str = r#"w = [owl, "a \"fox\"", émeu, "", "two\nlines"], origin = "{w} {w} {w}""#;

fn one_by_one(entry: &Entry, seed: u64, items: Range<u64>) -> String {
    let mut renderer = entry.renderer();
    items.map(|index| format!("{}\n", renderer.seed(seed).item(index).unwrap())).collect()
}

/// An entry whose items pass through `watch`.
fn watched(watch: impl Fn(&str) -> String + Send + Sync + 'static) -> Entry {
    let compiler = Compiler::new().processor("watch", move |text| Ok::<_, String>(watch(text)));
    let program = compiler.compile(r#"w = [a, b], origin = "{w | watch}""#, Language::Copperlace).unwrap();
    program.entry("origin").prepare().unwrap()
}

#[test]
fn threads_do_not_change_the_bytes() {
    let entry = entry(WORDS);
    let expected = one_by_one(&entry, 7, 5..60_005);
    for threads in [1, 2, 3, 16, usize::MAX] {
        assert!(written(entry.batch(5..60_005).seed(7).threads(threads)) == expected, "{threads} threads");
    }
}

#[test]
fn rare_large_items_keep_their_places() {
    let large = "x".repeat(300_000);
    let entry = entry(&format!("origin = [{{ value = a, weight = 400 }}, {{ value = b, weight = 400 }}, {large}]"));
    assert!(written(entry.batch(0..30_000).seed(1).threads(4)) == one_by_one(&entry, 1, 0..30_000));
}

#[test]
fn ranges_may_be_empty_or_end_at_the_last_index() {
    let entry = entry(WORDS);
    assert_eq!(written(entry.batch(3..3)), "");
    let last = format!("{}\n", entry.renderer().seed(2).item(u64::MAX).unwrap());
    assert_eq!(written(entry.batch(u64::MAX..).seed(2)), last);
}

#[test]
fn json_lines_and_separate_items_hold_the_same_text() {
    let entry = entry(WORDS);
    let mut items = Vec::new();
    let count = entry.batch(0..5000).seed(3).for_each(|item| {
        items.push(item.to_owned());
        Ok::<_, Error>(())
    });
    assert_eq!(count.unwrap(), 5000);
    assert_eq!(items.join("\n") + "\n", one_by_one(&entry, 3, 0..5000));
    let lines = written(entry.batch(0..5000).seed(3).format(Format::Jsonl));
    assert_eq!(lines.lines().map(|line| serde_json::from_str::<String>(line).unwrap()).collect::<Vec<_>>(), items);
}

#[test]
fn the_items_before_a_failure_are_written_and_no_others() {
    let entry = entry(r#"origin = [{ value = fine, weight = 20000 }, "half {missing}"]"#);
    let first = (0..).find(|&index| entry.renderer().seed(4).item(index).is_err()).unwrap();
    for threads in [1, 4] {
        let mut out = Vec::new();
        let error = entry.batch(..).seed(4).threads(threads).write_to(&mut out).unwrap_err();
        assert_eq!((error.seed(), error.index()), (Some(4), Some(first)));
        assert!(out == "fine\n".repeat(first as usize).as_bytes());
    }
}

#[test]
fn an_input_with_no_value_fails_before_the_header() {
    let entry = grammar(r#"origin = "{a}""#).entry("origin").inputs(["a"]).prepare().unwrap();
    let mut out = Vec::new();
    let error = entry.batch(0..9).format(Format::Csv).write_to(&mut out).unwrap_err();
    assert_eq!((error.kind(), out.len()), (ErrorKind::Usage, 0));
}

#[test]
fn a_writer_that_fails_ends_an_endless_batch() {
    let error = entry(WORDS).batch(..).threads(3).write_to(&mut vec![0; 500_000][..]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
}

#[test]
fn a_panic_in_the_callback_reaches_the_caller() {
    let (entry, mut seen) = (entry(WORDS), 0);
    let take = |_: &str| {
        seen += 1;
        assert!(seen < 30_000);
        Ok::<_, Error>(())
    };
    assert!(catch_unwind(AssertUnwindSafe(|| entry.batch(..).threads(3).for_each(take))).is_err());
    assert_eq!(seen, 30_000);
}

#[test]
fn slow_items_are_shared_among_the_threads_allowed() {
    for (threads, items, expected) in [(1, 20, 1..=1), (3, 2, 1..=1), (3, 200, 2..=3)] {
        let seen = Arc::new(Mutex::new(HashSet::new()));
        let log = seen.clone();
        let entry = watched(move |text| {
            log.lock().unwrap().insert(thread::current().id());
            thread::sleep(Duration::from_millis(2));
            text.to_owned()
        });
        assert_eq!(entry.batch(0..items).threads(threads).write_to(io::sink()).unwrap(), items);
        assert!(expected.contains(&seen.lock().unwrap().len()), "{items} items on {threads} threads");
    }
}

/// A slow reader that notes how far rendering gets ahead of it.
struct Laggard {
    rendered: Arc<AtomicU64>,
    taken: u64,
    greatest_lead: u64,
}

impl Write for Laggard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        thread::sleep(Duration::from_millis(5));
        self.greatest_lead = self.greatest_lead.max(self.rendered.load(Ordering::SeqCst) - self.taken);
        self.taken += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn rendering_stays_a_bounded_number_of_bytes_ahead() {
    for (size, items, bound) in [(1000, 10_000, 5 << 20), (650_000, 100, 24 << 20), (40 << 20, 3, 41 << 20)] {
        let rendered = Arc::new(AtomicU64::new(0));
        let counter = rendered.clone();
        let entry = watched(move |text| {
            counter.fetch_add(size as u64 + 1, Ordering::SeqCst);
            text.repeat(size)
        });
        let mut reader = Laggard { rendered, taken: 0, greatest_lead: 0 };
        entry.batch(0..items).threads(4).write_to(&mut reader).unwrap();
        assert!(reader.greatest_lead <= bound, "{} bytes ahead with items of {size}", reader.greatest_lead);
    }
}

#[test]
fn progress_rises_to_the_count() {
    let mut reports = Vec::new();
    written(entry(WORDS).batch(10..30_010).progress(|done| reports.push(done)));
    assert!(reports.len() > 1 && reports.is_sorted());
    assert_eq!(reports.last(), Some(&30_000));
}
