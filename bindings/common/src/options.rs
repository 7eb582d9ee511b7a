//! The options of a render or a batch.

use crate::setting::Setting;
use crate::{Error, Result};

/// What to render with. The default allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct RenderOptions {
    /// The seed, or `None` for a random one. WebAssembly has no randomness of its own, so a binding there gives one.
    pub seed: Option<u64>,
    /// Names and their text. Of two with one name, the later counts.
    pub inputs: Vec<(String, String)>,
    /// A template's variables, as a JSON object.
    pub data: Option<String>,
    /// The script that a Capy library transpiles.
    pub script: Option<String>,
    /// The arguments of that script.
    pub args: Vec<String>,
    /// How often a Copperlace rule may re-enter itself.
    pub max_recursion_depth: u32,
    /// Whether a structured rule's JSON is on one line.
    pub compact_json: bool,
    /// Whether a batch counts distinct items only.
    pub unique: bool,
    /// The most threads for a batch, or 0 for one a core. `None` is 0, or 1 if the program has custom processors.
    pub threads: Option<usize>,
}

impl RenderOptions {
    /// Sets any field but `inputs` by its name. `arg` adds one to `args`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let setting = Setting(name, value);
        match name {
            "seed" => self.seed = Some(setting.number()?),
            "data" => self.data = Some(value.to_owned()),
            "script" => self.script = Some(value.to_owned()),
            "arg" => self.args.push(value.to_owned()),
            "max_recursion_depth" => self.max_recursion_depth = setting.number()?,
            "compact_json" => self.compact_json = setting.flag()?,
            "unique" => self.unique = setting.flag()?,
            "threads" => self.threads = Some(setting.size()?),
            _ => return Err(Error::usage(format!("there is no render option `{name}`"))),
        }
        Ok(())
    }

    /// Gives an input its text, in place of any it had.
    pub fn input(&mut self, name: &str, value: &str) {
        match self.inputs.iter_mut().find(|(known, _)| known == name) {
            Some((_, text)) => value.clone_into(text),
            None => self.inputs.push((name.to_owned(), value.to_owned())),
        }
    }

    pub(crate) fn input_names(&self) -> impl Iterator<Item = &String> {
        self.inputs.iter().map(|(name, _)| name)
    }
}
