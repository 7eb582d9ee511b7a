//! Renders a range of items, in order and in constant memory.
//!
//! The range is cut into jobs (`plan`). A worker turns a job into a chunk of text (`worker`), and the calling thread
//! hands the chunks on in order (`schedule`).

mod columns;
mod format;
mod plan;
mod schedule;
mod worker;

use std::fmt;
use std::io::{self, Write};
use std::ops::{Bound, ControlFlow, RangeBounds};
use std::sync::Arc;

use lacevm_compiler::ir::Shape;
use lacevm_vm::Diagnostic;

pub use self::format::Format;
use self::plan::Planner;
use self::worker::Worker;
pub(crate) use self::worker::{Chunk, Layout};
use crate::renderer::random_seed;
use crate::unique::{self, Sieve};
use crate::{Entry, Error, ErrorKind, Renderer, Rows, list};

/// A longer batch of a lazy entry would end up compiling all of it, so it does that first.
const MOST_LAZY_ITEMS: u64 = 1000;

/// A range of items to render, from [`Entry::batch`]. The items are those that a [`Renderer`] gives, whatever the number
/// of threads.
///
/// ```
/// use lacevm::{Compiler, Format, Language};
///
/// let program = Compiler::new().compile(r#"origin = "Hello, {name}""#, Language::Copperlace)?;
/// let entry = program.entry("origin").inputs(["name"]).prepare()?;
/// let mut out = Vec::new();
/// entry.batch(0..2).seed(7).set("name", "Mia").format(Format::Jsonl).write_to(&mut out)?;
/// assert_eq!(out, b"\"Hello, Mia\"\n\"Hello, Mia\"\n");
/// # Ok::<(), lacevm::Error>(())
/// ```
#[must_use]
pub struct Batch<'a> {
    pub(crate) entry: Entry,
    /// The index of the first item.
    pub(crate) start: u64,
    pub(crate) count: u64,
    pub(crate) seed: u64,
    pub(crate) format: Format,
    pub(crate) raw_cells: bool,
    pub(crate) rows: Option<Rows<'a>>,
    pub(crate) selection: Selection,
    header: bool,
    threads: usize,
    /// The calls to repeat on each thread's renderer.
    setters: Vec<Box<Setter<'a>>>,
    progress: Option<Box<dyn FnMut(u64) + Send + 'a>>,
}

/// What the indexes of a batch count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    /// The items of the seed.
    Range,
    /// The distinct items of the seed.
    Unique,
    /// The distinct results of the grammar.
    List,
}

type Setter<'a> = dyn Fn(&mut Renderer) + Send + Sync + 'a;

impl Entry {
    /// Starts to describe a batch of the items with these indexes, with a random seed.
    pub fn batch<'a>(&self, items: impl RangeBounds<u64>) -> Batch<'a> {
        let start = match items.start_bound() {
            Bound::Included(&first) => u128::from(first),
            Bound::Excluded(&before) => u128::from(before) + 1,
            Bound::Unbounded => 0,
        };
        let end = match items.end_bound() {
            Bound::Included(&last) => u128::from(last) + 1,
            Bound::Excluded(&end) => u128::from(end),
            Bound::Unbounded => 1 << u64::BITS,
        };
        Batch {
            entry: self.clone(),
            start: start.try_into().unwrap_or(u64::MAX),
            count: end.saturating_sub(start).try_into().unwrap_or(u64::MAX),
            seed: random_seed(),
            format: Format::default(),
            raw_cells: false,
            rows: None,
            selection: Selection::Range,
            header: true,
            threads: 0,
            setters: Vec::new(),
            progress: None,
        }
    }
}

impl<'a> Batch<'a> {
    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Gives an input its value for every item, as [`Renderer::set`] does.
    pub fn set(self, name: &'a str, value: &'a str) -> Self {
        self.with(move |renderer| _ = renderer.set(name, value))
    }

    pub(crate) fn with(mut self, setter: impl Fn(&mut Renderer) + Send + Sync + 'a) -> Self {
        self.setters.push(Box::new(setter));
        self
    }

    /// Sets how items are written. The default is [`Format::Text`].
    pub fn format(mut self, format: Format) -> Self {
        self.format = format;
        self
    }

    /// Leaves CSV cells that a spreadsheet would run as formulas as they are, with no `'` before them.
    pub fn raw_cells(mut self, raw: bool) -> Self {
        self.raw_cells = raw;
        self
    }

    /// Says whether CSV starts with its header, as it does by default. The later parts of a split job go without.
    pub fn header(mut self, header: bool) -> Self {
        self.header = header;
        self
    }

    /// Sets the most threads to render on, the calling one included. The default, 0, is one for each core. A batch that
    /// is over within a millisecond or so starts none.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Calls `report` now and then, on the calling thread, with the number of items done.
    pub fn progress(mut self, report: impl FnMut(u64) + Send + 'a) -> Self {
        self.progress = Some(Box::new(report));
        self
    }

    /// Writes the items to `out` in large pieces, so that it needs no buffer of its own, and gives their number.
    ///
    /// If an item fails, all those before it have been written, and nothing else.
    pub fn write_to(self, mut out: impl Write) -> Result<u64, Error> {
        let layout = Layout { newline: self.ends_lines(), ends: false };
        // The header waits for the first item, so that a batch that cannot start writes nothing.
        let mut header = (self.header && self.format == Format::Csv).then(|| self.entry.csv_header(self.raw_cells));
        let mut write = |text: &str| {
            header.take().iter().map(String::as_str).chain([text]).try_for_each(|text| out.write_all(text.as_bytes()))
        };
        let written = self
            .run(layout, |chunk| write(chunk.text()).map_err(write_error))
            .and_then(|count| write("").map(|()| count).map_err(write_error));
        let flushed = out.flush().map_err(write_error);
        written.and_then(|count| flushed.map(|()| count))
    }

    /// Calls `take` with each item in order, on the calling thread, and gives their number. An item has no newline after
    /// it, and costs no allocation. An error from `take` ends the batch.
    ///
    /// ```
    /// let entry = lacevm::Program::from_file("examples/story.conf")?.entry("origin").prepare()?;
    /// let mut longest = 0;
    /// entry.batch(0..1000).for_each(|story| {
    ///     longest = longest.max(story.len());
    ///     Ok::<_, lacevm::Error>(())
    /// })?;
    /// # assert!(longest > 0);
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn for_each<E: From<Error>>(self, mut take: impl FnMut(&str) -> Result<(), E>) -> Result<u64, E> {
        self.run(Layout { newline: false, ends: true }, |chunk| chunk.items().try_for_each(&mut take))
    }

    /// Whether a newline follows each written item.
    pub(crate) fn ends_lines(&self) -> bool {
        self.format != Format::Text || self.entry.0.shape != Shape::Document
    }

    /// Hands the whole batch to `take`, chunk by chunk.
    fn run<E: From<Error>>(mut self, layout: Layout, mut take: impl FnMut(&Chunk) -> Result<(), E>) -> Result<u64, E> {
        let mut progress = self.progress.take();
        let mut done = 0;
        let take = &mut |chunk: &Chunk| {
            done += chunk.count();
            progress.iter_mut().for_each(|report| report(done));
            take(chunk).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        };
        let outcome = match self.selection {
            Selection::Range => self.chunks(layout, take),
            Selection::Unique => Sieve::run(&mut self, layout, take, unique::fill),
            Selection::List => Sieve::run(&mut self, layout, take, list::fill),
        }?;
        outcome.break_value().map_or(Ok(done), Err)
    }

    /// The text of each input.
    pub(crate) fn inputs(&self) -> Result<Vec<String>, Error> {
        let mut renderer = self.entry.renderer();
        self.setters.iter().for_each(|set| set(&mut renderer));
        renderer.inputs()
    }

    /// Renders the range, and hands it to `take` in order until that breaks off.
    pub(crate) fn chunks<B>(
        &mut self,
        layout: Layout,
        take: &mut dyn FnMut(&Chunk) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let (seed, setters) = (self.seed, &self.setters);
        let renderer = |entry: &Entry| {
            let mut renderer = entry.renderer();
            setters.iter().for_each(|set| set(&mut renderer));
            renderer.seed(seed);
            renderer
        };
        let mut request = self.entry.0.request.clone();
        let rows = self.rows.take().map(|rows| rows.open(&renderer(&self.entry), &mut request)).transpose()?;
        let (reader, feed) = rows.map(|(reader, feed)| (reader, Arc::new(feed))).unzip();
        let entry = self.entry.variant(request, self.format, self.raw_cells)?;
        if self.count > MOST_LAZY_ITEMS {
            entry.bytecode()?;
        }
        let hire = || Worker::new(renderer(&entry), layout, feed.clone());
        schedule::run(Planner::new(self.start, self.count, reader), self.threads, &hire, take)
    }
}

fn write_error(error: io::Error) -> Error {
    Diagnostic::error(ErrorKind::Io, format!("cannot write the output: {error}")).into()
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("entry", &self.entry)
            .field("start", &self.start)
            .field("count", &self.count)
            .field("seed", &self.seed)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
