//! Every distinct result of a finite grammar.

use lacevm_compiler::count::{Amount, Bound};
use lacevm_vm::Diagnostic;
use lacevm_vm::bytecode::Reentry;

use crate::batch::Selection;
use crate::unique::{End, Search, Sieve};
use crate::{Batch, Entry, Error, ErrorKind};

impl Entry {
    /// A batch of every distinct result of a grammar, each once. It takes no seed, and runs on one thread.
    ///
    /// The order is that of an odometer: the first draw changes slowest, and takes its alternatives as they are written.
    /// An endless grammar is refused. If some derivations fail, the batch gives the results of all others, and then the
    /// first of the errors.
    ///
    /// ```
    /// use lacevm::{Compiler, Language};
    ///
    /// let source = r#"side = [heads, tails], origin = "{side!} then {side!}""#;
    /// let entry = Compiler::new().compile(source, Language::Copperlace)?.entry("origin").prepare()?;
    /// let mut out = Vec::new();
    /// entry.list().write_to(&mut out)?;
    /// assert_eq!(out, b"heads then tails\ntails then heads\n");
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn list<'a>(&self) -> Batch<'a> {
        let mut batch = self.batch(..);
        batch.selection = Selection::List;
        batch
    }
}

pub(crate) fn fill<B>(batch: &mut Batch<'_>, sieve: &mut Sieve<'_, B>) -> Result<(), End<B>> {
    batch.entry.require_grammar("listed")?;
    refuse_endless(batch)?;
    let mut search = Search::new(batch)?;
    search.pass(usize::MAX, sieve)?;
    match search.failure {
        Some(error) if sieve.found() > 0 => {
            Err(error.note("every derivation that does not fail is listed", None).into())
        }
        Some(error) => Err(error.into()),
        None => Ok(()),
    }
}

fn refuse_endless(batch: &Batch<'_>) -> Result<(), Error> {
    if !batch.entry.plain_module()?.counters.contains(&Reentry::Free) {
        return Ok(());
    }
    let verdict = match batch.entry.analyse(&batch.inputs()?)?.map(|analysis| analysis.derivations) {
        Some(count) if count.value != Amount::Infinite => return Ok(()),
        Some(count) if count.bound == Bound::Exact => "is endless: its derivations are infinite",
        Some(_) => "may be endless: nothing shows that its recursion stops",
        None => return Ok(()),
    };
    let error = Diagnostic::error(ErrorKind::Usage, format!("cannot list a grammar that {verdict}"));
    Err(error.help("`lacevm render --unique -n N` gives N distinct items of it").into())
}
