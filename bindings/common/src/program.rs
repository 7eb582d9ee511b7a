//! A program that renders an item, or a batch, in one call.

use std::io::Read;

use lacevm::{Batch, Data, Entry, Language};

use crate::warm::{Pool, Warm};
use crate::{Error, RenderOptions, Result, guard, seed};

/// The rule to start from when none is named.
pub const DEFAULT_RULE: &str = "origin";

/// A renderer that has held more text than this is not kept, so that one large call does not pin its memory.
const KEPT_BYTES: usize = 1 << 20;

/// A compiled source, which any number of threads may use at once.
pub struct Program {
    inner: lacevm::Program,
    /// Whether it has custom processors.
    pub(crate) calls_host: bool,
    pool: Pool,
}

impl Program {
    pub(crate) fn new(inner: lacevm::Program, calls_host: bool) -> Self {
        Self { inner, calls_host, pool: Pool::default() }
    }

    /// The library's own program, for its language, name and sources.
    pub fn inner(&self) -> &lacevm::Program {
        &self.inner
    }

    /// What was odd about the files, as the command line shows it.
    pub fn warnings(&self) -> Vec<String> {
        self.inner.warnings().iter().map(ToString::to_string).collect()
    }

    /// The entry for `rule`, which tells its shape, columns and bytecode.
    pub fn entry(&self, rule: &str, options: &RenderOptions) -> Result<Entry> {
        let entry = self.inner.entry(rule).inputs(options.input_names()).compact_json(options.compact_json);
        guard(|| Ok(entry.max_recursion_depth(options.max_recursion_depth).prepare()?))
    }

    /// Renders item `index` of `rule`, and lends its text to `take`.
    pub fn render<T>(
        &self,
        rule: &str,
        index: u64,
        options: &RenderOptions,
        take: impl FnOnce(&str) -> T,
    ) -> Result<T> {
        if options.unique {
            return Err(Error::usage("unique is an option of batches"));
        }
        guard(|| {
            let mut warm = match self.pool.take(rule, options) {
                Some(warm) => warm,
                None => Warm::new(self.entry(rule, options)?.renderer(), rule, options),
            };
            let mut bytes = self.bind(&mut warm, options)?;
            let item = warm.renderer.seed(options.seed.unwrap_or_else(seed::random)).item(index)?;
            bytes += item.len();
            let result = take(item);
            if bytes <= KEPT_BYTES {
                self.pool.put_back(warm);
            }
            Ok(result)
        })
    }

    /// Describes items `start..start + count` of `rule`. Run the batch inside [`guard`].
    pub fn batch<'a>(&self, rule: &str, start: u64, count: u64, options: &'a RenderOptions) -> Result<Batch<'a>> {
        let entry = self.entry(rule, options)?;
        let batch = match count.checked_sub(1).map(|rest| start.checked_add(rest)) {
            None => entry.batch(0..0),
            Some(Some(last)) => entry.batch(start..=last),
            Some(None) => return Err(Error::usage("start and count reach past the last index, 2^64 - 1")),
        };
        // A callback runs on another thread only if its owner has asked for that.
        let threads = options.threads.unwrap_or(self.calls_host.into());
        let batch = batch.seed(options.seed.unwrap_or_else(seed::random)).unique(options.unique).threads(threads);
        let batch = options.inputs.iter().fold(batch, |batch, (name, value)| batch.set(name, value));
        Ok(guard(|| self.data(options))?.iter().fold(batch, Batch::data))
    }

    /// Gives the renderer its inputs and data, and tells their size.
    fn bind(&self, warm: &mut Warm, options: &RenderOptions) -> Result<usize> {
        let has_script =
            self.inner.language() == Language::Capy || options.script.is_some() || !options.args.is_empty();
        if has_script || warm.json != options.data {
            warm.renderer.data(&self.data(options)?.unwrap_or_default());
            warm.json.clone_from(&options.data);
        }
        let mut bytes = options.data.iter().chain(&options.script).map(String::len).sum();
        for (name, value) in &options.inputs {
            warm.renderer.set(name, value);
            bytes += value.len();
        }
        Ok(bytes)
    }

    /// What a template renders: its variables, or a matched script.
    fn data(&self, options: &RenderOptions) -> Result<Option<Data>> {
        let data = options.data.as_deref().map(|json| self.variables(json)).transpose()?;
        match &options.script {
            Some(script) => {
                let builder = self.inner.script().data(&data.unwrap_or_default());
                Ok(Some(options.args.iter().fold(builder, lacevm::ScriptBuilder::arg).parse(script)?))
            }
            None if self.inner.language() == Language::Capy => Err(Error::usage("a Capy library needs a script")),
            None if !options.args.is_empty() => Err(Error::usage("args are for the script of a Capy library")),
            None => Ok(data),
        }
    }

    fn variables(&self, json: &str) -> Result<Data> {
        if let Language::Copperlace | Language::Tracery = self.inner.language() {
            return Err(Error::usage("data is for templates: give a grammar inputs"));
        }
        // The byte-order mark says UTF-8, whatever encoding the program's files are in.
        let mark = if json.starts_with('\u{feff}') { "" } else { "\u{feff}" };
        Ok(self.inner.data_reader("<data>", mark.as_bytes().chain(json.as_bytes()))?)
    }
}
