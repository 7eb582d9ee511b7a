//! Lowers a library to the IR of templates, order of execution and all.
//!
//! Each function becomes a routine that takes the number of a statement of the script:
//!
//! ```text
//! check each capture
//! body = capture { for each statement of the block: call its function }
//! make the value of each capture that is used as one
//! the output pass: the function's body without its state statements
//! the state pass:  the same without its writes
//! ```
//!
//! The main routine sets up the context, runs the script as one block, and then the file template.

mod expr;
mod stmt;

use foldhash::HashMap;
use lacevm_vm::builtins::capy::{self, script, types};
use lacevm_vm::builtins::{Builtin, common};
use lacevm_vm::{Diagnostic, Source, Span};

use super::SCRIPT;
use super::check::Usage;
use super::grammar::{Grammar, Rule};
use super::library::{Library, MOST_ERRORS};
use super::syntax;
use crate::Options;
use crate::ir::append;
use crate::ir::dynamic::{Expr, For, Global, Head, Label, Routine, Stmt, Template, Variable};

/// The globals: the matched script, the context, and the list of the functions' routines. The host's functions and
/// the inputs follow.
const GLOBALS: [&str; 3] = [SCRIPT, "<context>", "<functions>"];
const MATCHED: Variable = Variable::Global(0);
const CONTEXT: Variable = Variable::Global(1);
const FUNCTIONS: Variable = Variable::Global(2);

/// How many statements the main routine starts with, after which the inputs override the context.
const SETUP: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Output,
    State,
}

/// Lowers the body of one routine.
struct Lowerer<'l> {
    source: &'l Source,
    /// The global of each function that the host adds.
    host_functions: &'l HashMap<&'l str, Variable>,
    usage: &'l mut Usage,
    errors: &'l mut Vec<Diagnostic>,
    routine: Routine,
    /// The number of its function. The file template has none.
    function: Option<u32>,
    /// The number of each capture.
    captures: HashMap<&'l str, usize>,
    /// For each capture whose value is used, the local that holds it and its first use. All uses share one string.
    values: Vec<Option<(u32, Span)>>,
    /// The local that holds the output of the block, if there is a block.
    body: Option<u32>,
    /// The variables of the open loops, innermost last.
    variables: Vec<(&'l str, u32)>,
    pass: Pass,
    /// Whether a capture shows its text, and not its value.
    shows_text: bool,
}

pub(super) fn lower(
    source: &Source,
    library: &Library,
    grammar: &Grammar,
    fingerprint: i64,
    options: &Options,
    usage: &mut Usage,
) -> Result<Template, Vec<Diagnostic>> {
    let names = || GLOBALS.into_iter().chain(options.functions.keys().map(String::as_str));
    let host_functions = names().zip((0..).map(Variable::Global)).skip(GLOBALS.len()).collect();
    let mut errors = Vec::new();
    let mut routines = vec![Lowerer::new(source, &host_functions, usage, &mut errors, None).main(library, fingerprint)];
    for (rule, number) in grammar.rules.iter().zip(0..) {
        let lowerer = Lowerer::new(source, &host_functions, usage, &mut errors, Some(number));
        routines.push(lowerer.function(rule, &library.functions[&rule.name].body));
    }
    let globals = names().map(|name| Global { name: name.into(), ..Global::default() }).collect();
    if errors.is_empty() { Ok(Template { routines, globals, ..Template::default() }) } else { Err(errors) }
}

/// Makes each of `inputs` override the key of its name.
pub(super) fn add_inputs(template: &mut Template, inputs: &[String]) {
    let Template { routines, globals, .. } = template;
    let span = routines[0].span;
    let known = globals.len();
    let overrides = inputs.iter().map(|name| {
        // As in any template, an input hides the host's function of its name.
        let hidden = globals[..known].iter().position(|global| global.name == *name).map(|index| index as u32);
        let input = Variable::Global(
            hidden.unwrap_or_else(|| append(globals, Global { name: name.clone(), ..Global::default() })),
        );
        change(&capy::SET, vec![Expr::load(input, span), Expr::constant(&**name, span)], CONTEXT, span)
    });
    routines[0].body.splice(SETUP..SETUP, overrides);
}

/// Changes `root` in place. It is taken last, once all that might read it has been evaluated.
fn change(action: &'static Builtin, mut arguments: Vec<Expr>, root: Variable, span: Span) -> Stmt {
    arguments.push(Expr::new(Head::Take(root), span));
    Stmt::Set(root, Expr::builtin(action, arguments, span))
}

impl<'l> Lowerer<'l> {
    fn new(
        source: &'l Source,
        host_functions: &'l HashMap<&'l str, Variable>,
        usage: &'l mut Usage,
        errors: &'l mut Vec<Diagnostic>,
        function: Option<u32>,
    ) -> Self {
        let (routine, captures, values, variables) = Default::default();
        let (body, pass, shows_text) = (None, Pass::Output, false);
        Self {
            source,
            host_functions,
            usage,
            errors,
            routine,
            function,
            captures,
            values,
            body,
            variables,
            pass,
            shows_text,
        }
    }

    fn main(mut self, library: &'l Library, fingerprint: i64) -> Routine {
        let span = library.file_template.as_ref().map_or(self.source.span(0..0), |(_, span)| *span);
        let routines = (1..=library.functions.len() as u32).map(|index| Expr::new(Head::Routine(index), span));
        let overrides = Expr::load(MATCHED, span).apply(&script::START, vec![Expr::constant(fingerprint, span)], span);
        let setup: [Stmt; SETUP] = [
            Stmt::Set(FUNCTIONS, Expr::builtin(&common::LIST, routines.collect(), span)),
            Stmt::Set(
                CONTEXT,
                overrides.apply(&capy::MERGE, vec![Expr::constant(library.context.clone(), span)], span),
            ),
        ];
        let mut body = Vec::from(setup);
        match &library.file_template {
            Some((template, _)) => {
                body.extend(self.capture_block(span));
                body.extend(self.pass(template, Pass::Output));
            }
            None => body.push(self.run_block(span)),
        }
        Routine { name: "file_template".into(), body, span, ..self.routine }
    }

    fn function(mut self, rule: &'l Rule, statements: &'l [syntax::Stmt]) -> Routine {
        let (span, mut body) = (rule.span, Vec::new());
        self.routine = Routine { name: rule.name.clone(), parameters: 1, locals: 1, body: Vec::new(), span };
        for (number, capture) in rule.captures().enumerate() {
            self.captures.insert(&capture.name, number);
            self.values.push(None);
            if let Some(wanted) = &capture.check {
                let arguments = [Expr::constant(number, span), Expr::constant(wanted.clone(), span)];
                body.push(Stmt::Evaluate(self.ask(&types::CHECK, arguments, span)));
            }
        }
        if rule.block.is_some() {
            body.extend(self.capture_block(span));
        }
        let passes = [Pass::Output, Pass::State].map(|pass| self.pass(statements, pass));
        for (number, value) in self.values.iter().enumerate() {
            body.extend(value.map(|(local, span)| {
                Stmt::Set(Variable::Local(local), self.ask(&script::VALUE, [Expr::constant(number, span)], span))
            }));
        }
        body.extend(passes.into_iter().flatten());
        Routine { body, ..self.routine }
    }

    fn pass(&mut self, statements: &'l [syntax::Stmt], pass: Pass) -> Vec<Stmt> {
        self.pass = pass;
        self.statements(statements)
    }

    /// Runs the block, keeps its output as `body`, and turns back to the statement itself.
    fn capture_block(&mut self, span: Span) -> [Stmt; 2] {
        let output = Expr::new(Head::Capture(vec![self.run_block(span)], false), span);
        let body = *self.body.insert(self.routine.add_local());
        [Stmt::Set(Variable::Local(body), output), Stmt::Evaluate(self.ask(&script::ATTEND, [], span))]
    }

    fn run_block(&mut self, span: Span) -> Stmt {
        let item = self.routine.add_local();
        let inner = || Expr::load(Variable::Local(item), span);
        let function =
            Expr::load(MATCHED, span).apply(&script::DISPATCH, vec![inner(), Expr::load(FUNCTIONS, span)], span);
        let body = vec![Stmt::Evaluate(function.call(vec![inner()], false, span))];
        each(self.ask(&script::BLOCK, [], span), None, item, body)
    }

    /// Applies a builtin to the script, the statement that is running, and `others`.
    fn ask(&self, builtin: &'static Builtin, others: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        let statement = match self.function {
            Some(_) => Expr::load(Variable::Local(0), span),
            None => Expr::constant(script::ROOT, span),
        };
        Expr::load(MATCHED, span).apply(builtin, [statement].into_iter().chain(others).collect(), span)
    }

    fn report(&mut self, error: Diagnostic) {
        // The head of an `if` or `for` is lowered for both passes.
        let span = |error: &Diagnostic| error.place.as_ref().map(|place| place.span);
        if self.errors.len() < MOST_ERRORS && self.errors.iter().all(|known| span(known) != span(&error)) {
            self.errors.push(error);
        }
    }
}

/// A loop that nothing leaves early.
fn each(source: Expr, key: Option<u32>, item: u32, body: Vec<Stmt>) -> Stmt {
    Stmt::For(Box::new(For { label: Label(0), source, key, item, body, empty: Vec::new() }))
}
