//! How much a grammar can say, by analysis.

use lacevm_compiler::Options;
use lacevm_compiler::count::{self, Amount, Analysis, Bound, Figure, figure};
use lacevm_compiler::emit::emit;
use lacevm_compiler::ir::{Module, Shape};
use lacevm_vm::machine::{Derivation, Derivations};
use lacevm_vm::{Diagnostic, Limits};

use crate::{Entry, Error, ErrorKind, Language};

/// The steps spent on running derivations to count them, where analysis cannot.
const RUNNING_STEPS: u64 = 5_000_000;

/// The figures of a grammar, from [`Entry::stats`]. All but `failure_rate` and `rules` are of the items that succeed.
///
/// Lengths are in characters, and a figure with no end is [`f64::INFINITY`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// The ways in which an item's draws can go, in decimal; `None` is infinite. Several may give one text.
    pub derivations: Figure<Option<String>>,
    /// The entropy of an item's text.
    pub entropy_bits: Figure,
    /// The length of the shortest item.
    pub min_length: Figure,
    /// The length of an average item.
    pub mean_length: Figure,
    /// The length of the longest item.
    pub max_length: Figure,
    /// About how many items make a repeat as likely as not, by the birthday formula.
    pub items_before_repeat: Figure,
    /// The chance that an item fails, limits aside.
    pub failure_rate: Figure,
    /// Each rule with the bits that its own choices take in an average item, most first.
    pub rules: Vec<(String, Figure)>,
}

impl Entry {
    /// Analyses a grammar, with this value for each of the entry's inputs. It samples nothing, and its time does not
    /// depend on how many items there are. It fails for a template, and for a grammar whose every item fails.
    ///
    /// ```
    /// use lacevm::{Bound, Compiler, Language};
    ///
    /// let source = r#"d = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], origin = "{site}-{d!}{d!}{d!}""#;
    /// let program = Compiler::new().compile(source, Language::Copperlace)?;
    /// let stats = program.entry("origin").inputs(["site"]).prepare()?.stats(&[("site", "NW")])?;
    /// assert_eq!(stats.derivations.value.as_deref(), Some("720"));
    /// assert_eq!((stats.max_length.value, stats.max_length.bound), (6.0, Bound::Exact));
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn stats(&self, inputs: &[(&str, &str)]) -> Result<Stats, Error> {
        self.require_grammar("counted")?;
        let mut renderer = self.renderer();
        inputs.iter().for_each(|(name, value)| _ = renderer.set(name, value));
        let inputs = renderer.inputs()?;
        let Some(analysis) = self.analyse(&inputs)? else {
            renderer.seed(0).item(0)?;
            return Err(Diagnostic::error(ErrorKind::Render, "no derivation of the grammar succeeds").into());
        };
        let Figure { value: count, bound, .. } = analysis.derivations;
        // Copperlace has no endless grammar, so there such a bound says nothing.
        let is_unknown = match count {
            Amount::Infinite => self.0.parsed.language == Language::Copperlace,
            _ => analysis.rescans,
        };
        let derivations = match count {
            _ if is_unknown => self.count_by_running(&inputs)?,
            Amount::Finite(count) => figure(Some(count.to_string()), false, bound),
            Amount::Huge if bound == Bound::Exact => {
                figure(Some(format!("1{}", "0".repeat(Amount::HUGE_EXPONENT))), false, Bound::AtLeast)
            }
            Amount::Huge => self.count_by_running(&inputs)?,
            Amount::Infinite => figure(None, false, bound),
        };
        Ok(Stats {
            derivations,
            entropy_bits: analysis.entropy,
            min_length: analysis.least_length,
            mean_length: analysis.mean_length,
            max_length: analysis.greatest_length,
            items_before_repeat: analysis.items_before_repeat,
            failure_rate: analysis.failure_rate,
            rules: analysis.rules,
        })
    }

    fn count_by_running(&self, inputs: &[String]) -> Result<Figure<Option<String>>, Error> {
        let limits = self.0.parsed.options.limits;
        let limits = Limits { max_steps: limits.max_steps.min(RUNNING_STEPS), ..limits };
        let (mut derivations, mut count) = (Derivations::new(emit(self.plain_module()?), inputs, limits), 0u64);
        let is_complete = loop {
            let is_spent = derivations.work() > RUNNING_STEPS;
            match derivations.next(None) {
                None => break true,
                Some(Derivation::Item(_)) if !is_spent => count += 1,
                Some(Derivation::Failed(error)) if !is_spent && error.kind != ErrorKind::Limit => {}
                Some(_) => break false,
            }
        };
        Ok(figure(Some(count.to_string()), is_complete, Bound::AtLeast))
    }

    pub(crate) fn require_grammar(&self, done_to_it: &str) -> Result<(), Error> {
        if self.0.shape != Shape::Document {
            return Ok(());
        }
        let language = self.0.parsed.language.name();
        let message =
            format!("only a Copperlace or Tracery grammar can be {done_to_it}, and this is a {language} template");
        Err(Diagnostic::error(ErrorKind::Usage, message).into())
    }

    /// The entry's IR with the optimiser off, so that nothing counted or listed depends on it.
    pub(crate) fn plain_module(&self) -> Result<Module, Error> {
        let parsed = &self.0.parsed;
        let options = Options { optimize: false, ..parsed.options.clone() };
        lacevm_compiler::prepare(&*parsed.frontend, &self.0.request, &options)
            .map_err(|error| error.locate(&parsed.loader.sources).into())
    }

    /// `None` if no derivation succeeds.
    pub(crate) fn analyse(&self, inputs: &[String]) -> Result<Option<Analysis>, Error> {
        let inputs: Vec<_> = inputs.iter().map(String::as_str).collect();
        Ok(count::analyse(&self.plain_module()?, &inputs, &self.0.parsed.options))
    }
}
