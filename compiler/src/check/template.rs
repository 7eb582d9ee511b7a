//! Finds what a template reads from its data, and the calls that cannot work, in any language.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use lacevm_vm::machine::RuleFunction;
use lacevm_vm::value::Value;
use lacevm_vm::{Diagnostic, ErrorKind};

use super::Findings;
use crate::ir::dynamic::{Expr, For, Global, Head, Link, Op, Stmt, Template, Variable, Visitor};
use crate::suggest::did_you_mean;
use crate::{Options, Request};

/// A longer path is listed by its start.
const LONGEST_PATH: usize = 256;

/// How many warnings get a spelling suggested, which takes a look at every name.
const SUGGESTIONS: usize = 100;

/// Lists the variables and fields that `template` reads before it sets them. The items of `rows` are `rows[]`.
///
/// `builtins` are the names of the language's own functions, one of which a misspelt call may have meant.
pub fn check_template(mut template: Template, builtins: &[&str], options: &Options) -> Result<Findings, Diagnostic> {
    template.define(&options.functions);
    let functions = &builtins.iter().copied().chain(options.functions.keys().map(String::as_str)).collect::<Vec<_>>();
    let rules = options.grammar.as_ref().map(|grammar| grammar.lower_rules(&Request::default())).transpose()?;
    let mut assigned = Assigned::default();
    template.routines.iter_mut().for_each(|routine| assigned.body(&mut routine.body));
    let mut survey = Survey {
        globals: &template.globals,
        functions,
        rules: rules.map(|(_, names)| names.into_iter().collect()).unwrap_or_default(),
        assigned: assigned.0,
        own: HashSet::default(),
        newly_own: Vec::new(),
        aliases: HashMap::default(),
        inputs: BTreeSet::new(),
        warnings: Vec::new(),
    };
    for routine in &mut template.routines {
        survey.body(&mut routine.body);
        // Nothing tells when a function runs, so it is taken to run after all assignments.
        if survey.own.len() < survey.assigned.len() {
            survey.own.clone_from(&survey.assigned);
        }
        survey.aliases = HashMap::default();
    }
    Ok(Findings { warnings: survey.warnings, inputs: survey.inputs })
}

/// The globals that are assigned anywhere.
#[derive(Default)]
struct Assigned(HashSet<u32>);

impl Visitor for Assigned {
    fn stmt(&mut self, stmt: &mut Stmt) {
        if let Stmt::Set(Variable::Global(global), _) = stmt {
            self.0.insert(*global);
        }
        stmt.visit_parts(self);
    }
}

struct Survey<'t> {
    globals: &'t [Global],
    functions: &'t [&'t str],
    rules: BTreeSet<String>,
    assigned: HashSet<u32>,
    /// The globals that have certainly been assigned by now, and the order in which that happened.
    own: HashSet<u32>,
    newly_own: Vec<u32>,
    /// The part of the data that each variable was last given.
    aliases: HashMap<Variable, String>,
    inputs: BTreeSet<String>,
    warnings: Vec<Diagnostic>,
}

impl Visitor for Survey<'_> {
    fn body(&mut self, body: &mut Vec<Stmt>) {
        self.branch(body);
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Set(variable, value) => {
                let path = self.read(value);
                self.assign(*variable, path);
            }
            Stmt::For(each) => self.iterate(each),
            Stmt::If { arms, otherwise } => {
                let mut always: HashSet<u32> = self.branch(otherwise).into_iter().collect();
                for (test, body) in arms {
                    self.expr(&mut test.value);
                    always = self.branch(body).into_iter().filter(|global| always.contains(global)).collect();
                }
                always.into_iter().for_each(|global| self.make_own(global));
            }
            Stmt::Wrap(function, body) => {
                function.iter_mut().for_each(|function| self.expr(function));
                body.iter_mut().for_each(|stmt| self.stmt(stmt));
            }
            _ => stmt.visit_parts(self),
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.read(expr);
    }
}

impl Survey<'_> {
    /// Surveys code that may not run, and gives the globals that it assigns if it does.
    fn branch(&mut self, body: &mut [Stmt]) -> Vec<u32> {
        let before = self.newly_own.len();
        for stmt in body {
            self.stmt(stmt);
        }
        let assigned = self.newly_own.split_off(before);
        assigned.iter().for_each(|global| _ = self.own.remove(global));
        assigned
    }

    fn iterate(&mut self, each: &mut For) {
        let items = self.read(&mut each.source).map(|path| path + "[]");
        each.key.iter().for_each(|&key| self.assign(Variable::Local(key), None));
        self.assign(Variable::Local(each.item), items);
        self.body(&mut each.body);
        self.body(&mut each.empty);
    }

    fn assign(&mut self, variable: Variable, path: Option<String>) {
        match path {
            Some(path) => self.aliases.insert(variable, path),
            None => self.aliases.remove(&variable),
        };
        if let Variable::Global(global) = variable {
            self.make_own(global);
        }
    }

    fn make_own(&mut self, global: u32) {
        if self.own.insert(global) {
            self.newly_own.push(global);
        }
    }

    /// Notes what `expr` reads, and gives the part of the data that its value is, if it is one.
    fn read(&mut self, expr: &mut Expr) -> Option<String> {
        expr.visit_parts(self);
        self.check_call(expr);
        let (Head::Load(variable) | Head::Take(variable)) = expr.head else { return None };
        let mut path = self.aliases.get(&variable).cloned().or_else(|| self.input(variable))?;
        for link in &expr.links {
            match &link.op {
                _ if path.len() > LONGEST_PATH => return None,
                Op::Field { name, .. } => {
                    path.extend([".", name]);
                    self.inputs.insert(path.clone());
                }
                Op::Apply(builtin, _) if builtin.name == "index" => path.push_str("[]"),
                _ => return None,
            }
        }
        Some(path).filter(|path| path.len() <= LONGEST_PATH)
    }

    fn input(&mut self, variable: Variable) -> Option<String> {
        let Variable::Global(index) = variable else { return None };
        let global = &self.globals[index as usize];
        if self.own.contains(&index) || !global.predefined.is_nothing() {
            return None;
        }
        self.inputs.insert(global.name.clone());
        Some(global.name.clone())
    }

    fn check_call(&mut self, expr: &Expr) {
        let (&Head::Load(Variable::Global(index)), Some(Link { op: Op::Call { arguments, .. }, span })) =
            (&expr.head, expr.links.first())
        else {
            return;
        };
        let Global { name, predefined, .. } = &self.globals[index as usize];
        let warning = match predefined {
            _ if self.assigned.contains(&index) => return,
            Value::Builtin(builtin) if !builtin.accepts(arguments.len()) => {
                Diagnostic::warning(ErrorKind::Type, builtin.wrong_count(arguments.len())).at(*span)
            }
            Value::Undefined => self.unknown("function", name, self.functions.iter().copied()).at(expr.span),
            _ if let (Some(RuleFunction), [argument]) = (predefined.downcast(), &arguments[..])
                && let Some(rule) = argument.as_constant().and_then(Value::as_str)
                && !self.rules.contains(rule) =>
            {
                self.unknown("rule", rule, self.rules.iter().map(String::as_str)).at(argument.span)
            }
            _ => return,
        };
        self.warnings.push(warning);
    }

    fn unknown<'n>(&self, what: &str, name: &str, known: impl Iterator<Item = &'n str>) -> Diagnostic {
        let mut warning = Diagnostic::warning(ErrorKind::UnknownName, format!("unknown {what}: {name}"));
        if self.warnings.len() < SUGGESTIONS {
            warning.help = did_you_mean(name, known);
        }
        warning
    }
}
