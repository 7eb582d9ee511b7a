//! Turns a script into the value that a compiled library takes as data.
//!
//! The script is split into tokens (`layout`), matched (`matcher`, `pattern`), and what won is written out (`record`).

mod host;
mod layout;
mod matcher;
mod miss;
mod pattern;
mod record;

use std::path::PathBuf;
use std::sync::Arc;

use lacevm_vm::builtins::capy::script::Script;
use lacevm_vm::value::{List, Map, Owned, Value};
use lacevm_vm::{Diagnostic, Source, Sources};

use self::host::Grants;
use super::budget::Budget;
use super::cursor::Cursor;
use super::{Capy, SCRIPT};

/// A script, and what it is transpiled with.
pub struct Invocation<'a> {
    /// Its text.
    pub source: Arc<Source>,
    /// The files that its spans belong to.
    pub sources: &'a Sources,
    /// The folder from which `read_file` takes paths.
    pub folder: PathBuf,
    /// What `(args)` gives.
    pub args: &'a [String],
    /// A map, or an object with fields, that overrides keys of the initial context.
    pub overrides: &'a Owned,
}

impl Capy {
    /// Matches a script against this library. Gives the data to render the library with.
    pub fn read_script(
        &self,
        Invocation { source, sources, folder, args, overrides }: Invocation,
    ) -> Result<Owned, Diagnostic> {
        let budget = Budget::new(self.options.limits);
        let layout = layout::read(&source, &self.grammar.markers, &budget).map_err(|error| error.locate(sources))?;
        let mut cursor = Cursor::new(&source, &layout.tokens);
        let blocks = matcher::run(&self.grammar, &layout, &mut cursor, &budget).map_err(|stop| match stop {
            miss::Stop::Fatal(error) => error.locate(sources),
            miss::Stop::Miss(miss) => miss.explain(self, &mut cursor, sources),
        })?;
        let matches =
            record::run(&self.grammar, &blocks, &mut cursor, &budget).map_err(|error| error.locate(sources))?;
        let script = Script {
            library: self.fingerprint,
            patterns: Arc::clone(&self.patterns),
            source: Arc::clone(&source),
            matches,
            overrides: self.listed(overrides),
            args: args.iter().map(|arg| Value::from(&**arg)).collect::<List>().into(),
            host: Box::new(Grants { sandbox: self.sandbox.clone(), folder }),
        };
        let mut data = Map::default();
        data.insert(SCRIPT.into(), Value::object(script));
        Ok(data.into())
    }

    /// `overrides` as a map. An object cannot list its fields, so it is asked for each key that the library names.
    fn listed(&self, overrides: &Owned) -> Owned {
        if overrides.as_map().is_some() {
            return overrides.clone();
        }
        let mut map = Map::default();
        for key in self.usage.keys() {
            overrides.field(key).into_iter().for_each(|value| map.insert(key.into(), value));
        }
        map.into()
    }
}
