//! Follows the types that literals, operators and helpers give, and warns where they cannot work or will not print.
//!
//! Data has no known type: a file that `t` renders may be given safe strings and rangers, and so may one that a host
//! renders. What would go wrong in the main file with data from a file is therefore only a notice.

use std::sync::Arc;

use lacevm_vm::builtins::{Builtin, copper};
use lacevm_vm::machine::RuleFunction;
use lacevm_vm::pipe::Processor;
use lacevm_vm::{Diagnostic, ErrorKind, Severity, Span};

use super::types::{Known, Type};
use crate::lang::chain::Operator;
use crate::lang::copper::library::Files;
use crate::lang::copper::lower::{known_helper, misplaced_jump, name_in_use};
use crate::lang::copper::syntax::{Atom, Block, Expr, File, For, If, Statement, Step};
use crate::suggest::did_you_mean;

const ESCAPE_IT: &str = "pass it to `html`, or to `safe` if it needs no escaping";

pub(super) struct Checker<'f> {
    file: &'f File,
    inputs: &'f [String],
    /// The type of an outer name that is no input.
    data: Type,
    files: &'f Files,
    /// For each local, what holds for all that is assigned to it.
    locals: Vec<Option<Known>>,
    /// Whether `locals` has seen every assignment. Until then, a local that is assigned again is unknown.
    settled: bool,
    loops: usize,
    pub warnings: Vec<Diagnostic>,
    /// The literal names in calls of `t`.
    pub called: Vec<(String, Span)>,
}

impl<'f> Checker<'f> {
    /// Only the main file has `inputs`.
    pub fn run(file: &'f File, inputs: Option<&'f [String]>, files: &'f Files) -> Self {
        let (inputs, data) = inputs.map_or((&[][..], Type::Unknown), |inputs| (inputs, Type::Data));
        let (locals, warnings) = (vec![None; file.locals.len()], Vec::new());
        let mut checker =
            Self { file, inputs, data, files, locals, settled: false, loops: 0, warnings, called: Vec::new() };
        checker.block(&file.body, true);
        checker = Self { settled: true, warnings: Vec::new(), called: Vec::new(), ..checker };
        checker.block(&file.body, true);
        checker
    }

    fn warn(&mut self, message: String, span: Span) -> &mut Diagnostic {
        self.warnings.push_mut(Diagnostic::warning(ErrorKind::Type, message).at(span))
    }

    fn notice(&mut self, message: String, help: &str, span: Span) {
        let notice = Diagnostic::warning(ErrorKind::Type, message).with_severity(Severity::Notice);
        self.warnings.push(notice.help(help).at(span));
    }

    /// Checks a block, whose slots go to the output if it is `written`.
    fn block(&mut self, block: &Block, written: bool) -> Known {
        let mut value = Known { kind: Type::Nil, flaw: None };
        for statement in block {
            let slot = match *statement {
                Statement::Expr(ref expr) if written => self.write(expr),
                Statement::Expr(ref expr) => self.expr(expr),
                Statement::Let(local, ref expr) => {
                    let value = self.expr(expr);
                    self.assign(local, value);
                    continue;
                }
                Statement::Jump(jump, span) => {
                    self.warnings.extend((self.loops == 0).then(|| misplaced_jump(jump, span)));
                    continue;
                }
            };
            value = Known { kind: slot.kind, flaw: value.flaw_with(slot) };
        }
        if block.len() > 1 { Known { kind: Type::Unknown, ..value } } else { value }
    }

    fn assign(&mut self, local: u32, value: Known) {
        if self.settled && self.file.locals[local as usize].reassigned {
            return;
        }
        let earlier = self.locals[local as usize].filter(|_| !self.settled);
        self.locals[local as usize] = Some(earlier.map_or(value, |earlier| earlier.reassigned(value)));
    }

    fn write(&mut self, expr: &Expr) -> Known {
        match expr.bare() {
            Some(Atom::If(choice)) => self.conditional(choice, true),
            Some(Atom::For(each)) => self.iteration(each, true),
            Some(Atom::Capture(block)) => self.block(block, true),
            _ => {
                let value = self.expr(expr);
                self.require_safe(value, expr.full_span());
                value
            }
        }
    }

    fn require_safe(&mut self, value: Known, span: Span) {
        let Some((kind, origin)) = value.flaw else { return };
        if kind == Type::Data {
            let message = format!("data prints as {}, unless `t` or the host passes a safe string", copper::UNSAFE);
            return self.notice(message, ESCAPE_IT, span);
        }
        let warning = self.warn(format!("{} will print as {}", kind.described(), copper::UNSAFE), span);
        if matches!(kind, Type::Bool | Type::Int | Type::Plain | Type::IntOrPlain) {
            warning.help = Some(ESCAPE_IT.to_owned());
        }
        if origin != span {
            *warning = warning.clone().note("it comes from here", Some(origin));
        }
    }

    fn conditional(&mut self, choice: &If, written: bool) -> Known {
        let mut value = self.block(&choice.otherwise, written);
        for (test, block) in choice.arms.iter().rev() {
            let kind = self.expr(test).kind;
            self.require(kind.may_be(Type::Bool), "a condition needs a bool", kind, test.full_span());
            let branch = self.block(block, written);
            value = Known { kind: value.kind.or(branch.kind), flaw: branch.flaw_with(value) };
        }
        value
    }

    fn iteration(&mut self, each: &For, written: bool) -> Known {
        let ranger = self.expr(&each.ranger).kind;
        self.start_loop(each, ranger);
        self.loops += 1;
        let body = self.block(&each.body, written);
        self.loops -= 1;
        Known { kind: Type::Unknown, ..body }
    }

    fn start_loop(&mut self, each: &For, ranger: Type) {
        if ranger == Type::Data {
            let message = "`for` needs a ranger, which data is only if `t` passes one".to_owned();
            self.notice(message, "loop over a list or a hash with `range`", each.ranger.full_span());
        }
        let is_ranger = matches!(ranger, Type::Counter | Type::DataRanger) || ranger.may_be(Type::Ranger);
        self.require(is_ranger, "`for` needs a ranger", ranger, each.ranger.full_span());
        let item = match ranger {
            Type::Counter => (each.item, Type::Int),
            Type::DataRanger => (each.item, Type::Data),
            _ => (each.item, Type::Unknown),
        };
        for (local, kind) in [item].into_iter().chain(each.status.map(|status| (status, Type::Status))) {
            self.assign(local, Known::new(kind, self.file.locals[local as usize].span));
            let (name, earlier) = (&self.file.name_of(local).text, each.clash.filter(|clash| clash.0 == local));
            if earlier.is_some() || self.is_helper(name) || self.inputs.contains(name) {
                self.warnings.push(name_in_use(self.file, local, earlier.map(|clash| clash.1)));
            }
        }
    }

    fn require(&mut self, holds: bool, rule: &str, found: Type, span: Span) {
        if !holds {
            self.warn(format!("{rule}, and this is {}", found.described()), span);
        }
    }

    fn is_helper(&self, name: &str) -> bool {
        copper::Library::has_helper(self.files, name)
    }

    fn expr(&mut self, expr: &Expr) -> Known {
        let (mut value, mut span) = (self.atom(&expr.atom, expr.span), expr.span);
        let mut helper = if let Atom::Outer(name) = expr.atom { self.helper(name) } else { None };
        let mut is_from_grammar = matches!(expr.atom, Atom::Outer(name) if self.is_from_grammar(name));
        for (step, whole) in &expr.steps {
            let mut operands = Vec::new();
            for operand in step.operands() {
                operands.push(self.expr(operand).kind);
            }
            let kind = match helper.take().filter(|_| matches!(step, Step::Call(_))) {
                Some(helper) => self.helper_call(helper, step.operands(), &operands),
                None if std::mem::take(&mut is_from_grammar) && matches!(step, Step::Call(_)) => Type::Plain,
                None => self.step(value.kind, span, step, &operands, *whole),
            };
            (value, span) = (Known::new(kind, *whole), *whole);
        }
        self.explain_text(expr);
        value
    }

    fn atom(&mut self, atom: &Atom, span: Span) -> Known {
        let kind = match *atom {
            Atom::Nil => Type::Nil,
            Atom::Bool(_) => Type::Bool,
            Atom::Int(_) => Type::Int,
            Atom::String(ref text) if text.is_empty() => Type::Empty,
            Atom::String(_) => Type::Plain,
            Atom::Text(_) => Type::Safe,
            Atom::Local(local) if self.settled || !self.file.locals[local as usize].reassigned => {
                return self.locals[local as usize].unwrap_or(Known::new(Type::Unknown, span));
            }
            Atom::Local(_) => Type::Unknown,
            Atom::Outer(name) => match &self.file.names[name as usize] {
                name if name.assigned => Type::Unknown,
                name if self.inputs.contains(&name.text) => Type::Plain,
                name if self.is_helper(&name.text) => Type::Unknown,
                _ => self.data,
            },
            Atom::Hash(ref pairs) => {
                for (key, value) in pairs {
                    let kind = self.expr(key).kind;
                    self.require(kind.may_be_string(), "a hash's key needs to be a string", kind, key.full_span());
                    self.expr(value);
                }
                Type::Hash
            }
            Atom::If(ref choice) => return self.conditional(choice, false),
            Atom::For(ref each) => return self.iteration(each, false),
            Atom::Capture(ref block) => return self.block(block, false),
        };
        Known::new(kind, span)
    }

    /// The helper that an outer name stands for, unless the data hides it.
    fn helper(&self, name: u32) -> Option<&'static Builtin> {
        let is_input = self.inputs.contains(&self.file.names[name as usize].text);
        known_helper(self.file, name, &self.files.options).filter(|_| !is_input)
    }

    /// Whether an outer name stands for `rule` or a processor, unless the data hides it.
    fn is_from_grammar(&self, name: u32) -> bool {
        let name = &self.file.names[name as usize];
        let function = self.files.options.functions.get(&name.text).filter(|_| !name.assigned);
        function.is_some_and(|it| it.downcast::<RuleFunction>().is_some() || it.downcast::<Arc<Processor>>().is_some())
    }

    fn helper_call(&mut self, helper: &Builtin, arguments: &[Expr], types: &[Type]) -> Type {
        match helper.name {
            "t" => {
                let name = arguments.first().and_then(|name| Some((name.literal()?.to_owned(), name.span)));
                self.called.extend(name);
                Type::Safe
            }
            "safe" | "html" => Type::Safe,
            "len" => Type::Int,
            "range" if types == [Type::Data] => Type::DataRanger,
            "range" => Type::Ranger,
            _ if helper.boolean => Type::Bool,
            _ => Type::Counter,
        }
    }

    /// The type that `step` gives. What it is applied to has the type `left`, and stands at `at`.
    fn step(&mut self, left: Type, at: Span, step: &Step, operands: &[Type], whole: Span) -> Type {
        let (holds, rule, result) = match step {
            Step::Field(name) if left == Type::Status => match &**name {
                "Index" => return Type::Int,
                "First" | "Last" | "Even" | "Odd" | "HasMore" => return Type::Bool,
                _ => {
                    self.warn(format!("a status has no field `{name}`"), whole).help =
                        did_you_mean(name, ["Index", "First", "Last", "Even", "Odd", "HasMore"]);
                    return Type::Unknown;
                }
            },
            Step::Field(_) | Step::Index(_) if left == Type::Data => return Type::Data,
            Step::Field(_) | Step::Index(_) => {
                (left.may_be(Type::Hash) || left == Type::Status, "only a hash has keys", Type::Unknown)
            }
            Step::Call(_) => (left.is_open(), "only a function can be called", Type::Unknown),
            Step::Negate => (left.may_be_int(), "`-` needs an int", Type::Int),
            Step::Not => (left.may_be(Type::Bool), "`!` needs a bool", Type::Bool),
            Step::Binary(operator, _) => return self.binary(*operator, left, operands[0], whole),
        };
        self.require(holds, rule, left, at);
        if holds { result } else { Type::Unknown }
    }

    fn binary(&mut self, operator: Operator, left: Type, right: Type, span: Span) -> Type {
        let ints = left.may_be_int() && right.may_be_int();
        let strings = left.may_be_string() && right.may_be_string();
        let bools = left.may_be(Type::Bool) && right.may_be(Type::Bool);
        let (holds, result) = match operator {
            Operator::Or | Operator::And => (bools, Type::Bool),
            Operator::Compare(comparison) => (ints || !comparison.orders() && (strings || bools), Type::Bool),
            Operator::Plus if ints && strings => (true, Type::IntOrPlain),
            Operator::Plus if strings => (true, Type::Plain),
            Operator::Plus | Operator::Minus | Operator::Times | Operator::Divide | Operator::Remainder => {
                (ints, Type::Int)
            }
        };
        if !holds {
            self.warn(format!("this operator cannot take {} and {}", left.described(), right.described()), span);
        }
        if holds { result } else { Type::Unknown }
    }

    /// Says why `<% (x) %>` and `<% -1 %>` fail.
    fn explain_text(&mut self, expr: &Expr) {
        if let (Atom::Text(_), Some((Step::Call(_) | Step::Binary(Operator::Minus, _), _))) =
            (&expr.atom, expr.steps.first())
            && let Some(warning) = self.warnings.last_mut()
            && warning.place.as_ref().is_some_and(|place| place.span.start == expr.span.start)
        {
            warning.help = Some("text is an expression, which a `(` or `-` after `<%` continues".to_owned());
        }
    }
}
