//! Lowers a file to the IR.
//!
//! Data can hide a helper, or take the name of a loop's variable, and hardly ever does. So an optimised file is lowered
//! twice: once on the assumption that it does not, with `html(x)` as one instruction, and once as written. A test at the
//! start picks one.

mod blocks;
mod expr;

use std::collections::BTreeSet;

use foldhash::HashMap;
use lacevm_vm::Span;
use lacevm_vm::builtins::{Builtin, common, copper};
use lacevm_vm::value::Value;

use self::blocks::Loop;
pub(super) use self::blocks::{misplaced_jump, name_in_use};
use super::syntax::File;
use crate::Options;
use crate::ir::append;
use crate::ir::dynamic::{Expr, Global, Head, Routine, Stmt, Template};

pub(super) fn file(file: &File, options: &Options) -> Template {
    let mut lowerer = Lowerer {
        file,
        options,
        assuming: options.optimize,
        assumptions: BTreeSet::new(),
        globals: Vec::new(),
        numbers: HashMap::default(),
        locals: 0,
        outer_locals: HashMap::default(),
        loops: Vec::new(),
        writes: 0,
    };
    let mut body = lowerer.version();
    let mut locals = lowerer.locals;
    let guard = lowerer.assumptions.iter().map(|&assumption| assumption.test());
    if let Some(guard) = guard.reduce(|all, next| all.and(next, &copper::TRUTH, Span::default())) {
        lowerer.assuming = false;
        body = vec![Stmt::If { arms: vec![(guard.test(&copper::TRUTH), body)], otherwise: lowerer.version() }];
        locals = locals.max(lowerer.locals);
    }
    let main = Routine { name: "main".into(), locals, body, span: file.start, ..Routine::default() };
    Template { routines: vec![main], globals: lowerer.globals, ..Template::default() }
}

struct Lowerer<'f> {
    file: &'f File,
    options: &'f Options,
    /// Whether this is the version that may make assumptions.
    assuming: bool,
    assumptions: BTreeSet<Assumption>,
    globals: Vec<Global>,
    numbers: HashMap<&'f str, u32>,
    /// The file's locals keep their numbers, and temporaries follow them.
    locals: u32,
    /// The locals that are certain to be the data's variable of their name, each with its global.
    outer_locals: HashMap<u32, u32>,
    loops: Vec<Loop>,
    /// How many statements that write have been lowered.
    writes: usize,
}

/// What is taken to hold for a global, from the start of the file to its end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Assumption {
    IsHelper(u32),
    IsUndefined(u32),
}

impl Assumption {
    fn test(self) -> Expr {
        let span = Span::default();
        match self {
            Self::IsHelper(global) => Expr::new(Head::IsPredefined(global), span),
            Self::IsUndefined(global) => Expr::new(Head::IsDefined(global), span).apply(&common::NOT, Vec::new(), span),
        }
    }
}

/// The language's helper that an outer name stands for, unless the data hides it.
pub(super) fn known_helper(file: &File, name: u32, options: &Options) -> Option<&'static Builtin> {
    let name = &file.names[name as usize];
    copper::helper(&name.text).filter(|_| !name.assigned && !options.functions.contains_key(&name.text))
}

impl<'f> Lowerer<'f> {
    fn version(&mut self) -> Vec<Stmt> {
        self.locals = self.file.locals.len() as u32;
        self.written(&self.file.body)
    }

    fn global(&mut self, name: &'f str) -> u32 {
        *self.numbers.entry(name).or_insert_with(|| {
            let predefined = copper::helper(name).map(Value::Builtin).unwrap_or_default();
            append(&mut self.globals, Global { name: name.to_owned(), predefined, nullable: false, required: true })
        })
    }

    fn temporary(&mut self) -> u32 {
        self.locals += 1;
        self.locals - 1
    }
}
