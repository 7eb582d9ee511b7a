//! Lowers the syntax tree to the IR, resolving each name to a local or a global.

use foldhash::HashMap;
use lacevm_vm::Span;
use lacevm_vm::builtins::{Builtin, cottle};
use lacevm_vm::value::Value;

use super::syntax::{self, Assigned, Assignment, Atom, Body, Command, Step};
use crate::ir::append;
use crate::ir::dynamic::{Expr, For, Global, Head, Label, Routine, Stmt, Template, Variable};
use crate::lang::chain::{Comparison, Operator};

/// Cottle has no `break`, so all its loops can share a label.
const LOOP: Label = Label(0);

/// What a `return` inside `set x to:` leaves.
const RENDERED: Label = Label(1);

pub(super) fn lower(body: Body) -> Template {
    let mut lowerer = Lowerer::default();
    lowerer.routine("main", Vec::new(), body, Span::default());
    lowerer.template
}

#[derive(Default)]
struct Lowerer {
    template: Template,
    globals: HashMap<String, u32>,
    frame: Frame,
}

/// What is known of the function being lowered.
#[derive(Default)]
struct Frame {
    locals: u32,
    visible: HashMap<String, u32>,
    /// The visible names in the order of their declaration.
    declared: Vec<String>,
    /// Whether a `set x to:` is open.
    rendering: bool,
}

impl Lowerer {
    fn routine(&mut self, name: &str, parameters: Vec<String>, body: Body, span: Span) -> u32 {
        let index = append(&mut self.template.routines, Routine::default());
        let count = parameters.len() as u32;
        let frame = Frame { locals: count, visible: parameters.into_iter().zip(0..).collect(), ..Frame::default() };
        let outer = std::mem::replace(&mut self.frame, frame);
        let body = self.body(body);
        let locals = std::mem::replace(&mut self.frame, outer).locals;
        self.template.routines[index as usize] = Routine { name: name.into(), parameters: count, locals, body, span };
        index
    }

    fn body(&mut self, body: Body) -> Vec<Stmt> {
        let scope = self.frame.declared.len();
        let mut stmts = Vec::with_capacity(body.len());
        for command in body {
            stmts.push(self.command(command));
        }
        self.close_scope(scope);
        stmts
    }

    fn close_scope(&mut self, scope: usize) {
        for name in self.frame.declared.drain(scope..) {
            self.frame.visible.remove(&name);
        }
    }

    fn command(&mut self, command: Command) -> Stmt {
        match command {
            Command::Text(text) => Stmt::Text(text),
            Command::Echo(value) => Stmt::Emit { value: self.expr(value), printer: &cottle::ECHO, wrapped: true },
            Command::Dump(value) => Stmt::emit(self.expr(value), &cottle::DUMP),
            Command::Return(value) => self.leave(value),
            Command::If { arms, otherwise } => self.conditional(arms, otherwise),
            Command::For(each) => self.enumeration(*each),
            Command::While(test, body) => {
                Stmt::While { label: LOOP, test: self.expr(test).test(&cottle::TRUTH), body: self.body(body) }
            }
            Command::Wrap(function, body) => Stmt::Wrap(function.map(|function| self.expr(function)), self.body(body)),
            Command::Assign(assignment) => self.assignment(*assignment),
        }
    }

    fn leave(&mut self, value: syntax::Expr) -> Stmt {
        let value = self.expr(value);
        if self.frame.rendering {
            return Stmt::If { arms: Vec::new(), otherwise: vec![Stmt::Evaluate(value), Stmt::Break(RENDERED)] };
        }
        Stmt::Return(value)
    }

    fn conditional(&mut self, written: Vec<(syntax::Expr, Body)>, otherwise: Body) -> Stmt {
        let mut arms = Vec::with_capacity(written.len());
        for (test, body) in written {
            arms.push((self.expr(test).test(&cottle::TRUTH), self.body(body)));
        }
        Stmt::If { arms, otherwise: self.body(otherwise) }
    }

    fn enumeration(&mut self, each: syntax::For) -> Stmt {
        let (source, scope) = (self.expr(each.source), self.frame.declared.len());
        let (key, item) = (each.key.map(|key| self.declare(key)), self.declare(each.item));
        let (body, empty) = (self.body(each.body), self.body(each.empty));
        self.close_scope(scope);
        Stmt::For(Box::new(For { label: LOOP, source, key: key.filter(|&key| key != item), item, body, empty }))
    }

    fn assignment(&mut self, Assignment { name, span, local, value }: Assignment) -> Stmt {
        let value = match value {
            Assigned::Void => Expr::undefined(span),
            Assigned::Value(value) => self.expr(value),
            Assigned::Rendered(body) => {
                let outer = std::mem::replace(&mut self.frame.rendering, true);
                let body = self.body(body);
                self.frame.rendering = outer;
                Expr::new(Head::Capture(vec![Stmt::Block(RENDERED, body)], false), span)
            }
            Assigned::Function { parameters, body } => {
                Expr::new(Head::Routine(self.routine(&name, parameters, body, span)), span)
            }
        };
        Stmt::Set(if local { Variable::Local(self.declare(name)) } else { self.resolve(name) }, value)
    }

    /// The local of that name. One that is already visible is used again, not shadowed.
    fn declare(&mut self, name: String) -> u32 {
        let Frame { locals, visible, declared, .. } = &mut self.frame;
        *visible.entry(name).or_insert_with_key(|name| {
            declared.push(name.clone());
            *locals += 1;
            *locals - 1
        })
    }

    fn resolve(&mut self, name: String) -> Variable {
        if let Some(&local) = self.frame.visible.get(&name) {
            return Variable::Local(local);
        }
        Variable::Global(*self.globals.entry(name).or_insert_with_key(|name| {
            let builtin = cottle::LIBRARY.iter().find(|builtin| builtin.name == name);
            let predefined = builtin.map(|&builtin| Value::Builtin(builtin)).unwrap_or_default();
            append(&mut self.template.globals, Global { name: name.clone(), predefined, ..Global::default() })
        }))
    }

    fn expr(&mut self, expr: syntax::Expr) -> Expr {
        let mut value = self.atom(expr.atom, expr.span);
        for (step, span) in expr.steps {
            value = match step {
                Step::Binary(operator, right) => value.apply(builtin_of(operator), vec![self.expr(right)], span),
                step => self.step(value, step, span),
            };
        }
        value
    }

    fn atom(&mut self, atom: Atom, span: Span) -> Expr {
        match atom {
            Atom::Number(number) => Expr::constant(Value::number(number), span),
            Atom::String(text) => Expr::constant(text, span),
            Atom::Name(name) => Expr::load(self.resolve(name), span),
            Atom::Map(elements) => self.map(elements, span),
        }
    }

    fn step(&mut self, value: Expr, step: Step, span: Span) -> Expr {
        match step {
            Step::Field(name) => value.field(&name, None, span),
            Step::Index(syntax::Expr { atom: Atom::String(name), steps, .. }) if steps.is_empty() => {
                value.field(&name, None, span)
            }
            Step::Index(key) => value.apply(&cottle::INDEX, vec![self.expr(key)], span),
            Step::Call(arguments) => value.call(self.exprs(arguments), true, span),
            Step::Not => value.apply(&cottle::NOT, Vec::new(), span),
            Step::Negate => value.apply(&cottle::NEGATE, Vec::new(), span),
            Step::Binary(..) => unreachable!("`expr` takes operators, which nest deepest, in its own small frame"),
        }
    }

    fn exprs(&mut self, exprs: Vec<syntax::Expr>) -> Vec<Expr> {
        let mut lowered = Vec::with_capacity(exprs.len());
        for expr in exprs {
            lowered.push(self.expr(expr));
        }
        lowered
    }

    fn map(&mut self, elements: Vec<(Option<syntax::Expr>, syntax::Expr)>, span: Span) -> Expr {
        let (builtin, arguments) = literal_arguments(elements, span);
        Expr::builtin(builtin, self.exprs(arguments), span)
    }
}

/// What builds a map literal. A counter keys the elements that have no key of their own.
fn literal_arguments(
    elements: Vec<(Option<syntax::Expr>, syntax::Expr)>,
    span: Span,
) -> (&'static Builtin, Vec<syntax::Expr>) {
    if elements.iter().all(|(key, _)| key.is_none()) {
        return (&cottle::LIST_LITERAL, elements.into_iter().map(|(_, value)| value).collect());
    }
    let mut counter = 0.0;
    let pair = |(key, value): (Option<syntax::Expr>, _)| {
        let key = key.unwrap_or(syntax::Expr::new(Atom::Number(counter), span));
        if matches!(key.bare(), Some(&Atom::Number(number)) if number == counter) {
            counter += 1.0;
        }
        [key, value]
    };
    (&cottle::MAP_LITERAL, elements.into_iter().flat_map(pair).collect())
}

fn builtin_of(operator: Operator) -> &'static Builtin {
    match operator {
        Operator::And => &cottle::AND,
        Operator::Or => &cottle::OR,
        Operator::Compare(Comparison::Equal) => &cottle::EQ,
        Operator::Compare(Comparison::NotEqual) => &cottle::NE,
        Operator::Compare(Comparison::Less) => &cottle::LT,
        Operator::Compare(Comparison::LessOrEqual) => &cottle::LE,
        Operator::Compare(Comparison::Greater) => &cottle::GT,
        Operator::Compare(Comparison::GreaterOrEqual) => &cottle::GE,
        Operator::Plus => &cottle::ADD,
        Operator::Minus => &cottle::SUB,
        Operator::Times => &cottle::MUL,
        Operator::Divide => &cottle::DIV,
        Operator::Remainder => &cottle::MOD,
    }
}
