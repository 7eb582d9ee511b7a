//! Lowers expressions, and resolves their names.

use lacevm_vm::Span;
use lacevm_vm::builtins::capy::{self, Reading, script};
use lacevm_vm::builtins::{Builtin, common};

use super::{CONTEXT, Lowerer, MATCHED, Pass};
use crate::ir::dynamic::{Expr, Head, Stmt, Variable};
use crate::lang::capy::helpers;
use crate::lang::capy::lexer::written;
use crate::lang::capy::syntax::{self, Call, Form, Key, Path, Piece, Step};

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, expr: &syntax::Expr) -> Expr {
        match &expr.form {
            Form::Scalar(scalar) => Expr::constant(scalar.clone(), expr.span),
            Form::Text(pieces) => self.text(expr, pieces),
            Form::Path(path) => self.path(path),
            Form::Call(call) => self.call(call, None),
            Form::CallOrName(name) => self.call_or_name(*name),
            Form::Pipe(first, stages) => self.pipe(first, stages, expr.span),
            Form::List(items) => self.applied(&common::LIST, items, expr.span),
            Form::Map(pairs) => self.map(pairs, expr.span),
            Form::Not(count, operand) => self.negated(*count, operand, expr.span),
            Form::Compare(_, builtin, operands) => self.applied(builtin, &operands[..], expr.span),
            Form::Quoted => unreachable!("only a script's strings stay undecoded"),
        }
    }

    fn all(&mut self, items: &[syntax::Expr]) -> Vec<Expr> {
        let mut lowered = Vec::with_capacity(items.len());
        for item in items {
            lowered.push(self.expr(item));
        }
        lowered
    }

    fn applied(&mut self, builtin: &'static Builtin, arguments: &[syntax::Expr], span: Span) -> Expr {
        Expr::builtin(builtin, self.all(arguments), span)
    }

    fn text(&mut self, whole: &syntax::Expr, pieces: &[Piece]) -> Expr {
        match pieces {
            [] => Expr::constant("", whole.span),
            [Piece::Plain(text)] => Expr::constant(&**text, whole.span),
            _ => {
                let mut writes = Vec::new();
                self.write(whole, &mut writes);
                Expr::new(Head::Capture(writes, false), whole.span)
            }
        }
    }

    fn map(&mut self, pairs: &[(Key, syntax::Expr)], span: Span) -> Expr {
        let mut arguments = Vec::with_capacity(2 * pairs.len());
        for (key, value) in pairs {
            arguments.extend([Expr::constant(&*key.decoded, span), self.expr(value)]);
        }
        Expr::builtin(&capy::MAP, arguments, span)
    }

    fn negated(&mut self, count: usize, operand: &syntax::Expr, span: Span) -> Expr {
        self.expr(operand).apply(if count % 2 == 1 { &capy::NOT } else { &capy::TRUTH }, Vec::new(), span)
    }

    fn call_or_name(&mut self, name: Span) -> Expr {
        match written(self.source, name) {
            text if helpers::takes_nothing(text) || self.host_functions.contains_key(text) => {
                self.call(&Call { name, arguments: Vec::new() }, None)
            }
            _ => self.name(&Path { root: name, steps: Vec::new() }),
        }
    }

    fn call(&mut self, call: &Call, piped: Option<Expr>) -> Expr {
        let span = call.arguments.last().map_or(call.name, |last| call.name.to(last.span));
        let (is_piped, mut arguments) = (piped.is_some(), self.all(&call.arguments));
        arguments.extend(piped);
        self.invoke(call, is_piped, arguments, span)
    }

    fn invoke(&mut self, call: &Call, is_piped: bool, arguments: Vec<Expr>, span: Span) -> Expr {
        if let Some(&function) = self.host_functions.get(written(self.source, call.name)) {
            return Expr::load(function, call.name).call(arguments, false, span);
        }
        let helper = helpers::resolve(self.source, call, is_piped, self.host_functions.keys().copied());
        match helper {
            Ok(helper) if helper.asks_host => Expr::load(MATCHED, span).apply(helper.builtin, arguments, span),
            Ok(helper) => self.apply(helper.builtin, arguments, span),
            Err(error) => {
                self.report(error);
                Expr::undefined(span)
            }
        }
    }

    pub(super) fn apply(&mut self, builtin: &'static Builtin, arguments: Vec<Expr>, span: Span) -> Expr {
        if std::ptr::eq(builtin, &capy::REGEX_MATCH)
            && let Some(pattern) = arguments[1].as_constant().and_then(|pattern| pattern.as_str())
        {
            self.usage.note_pattern(pattern, arguments[1].span);
        }
        Expr::builtin(builtin, arguments, span)
    }

    /// A stage that cannot be applied to it directly takes the result so far from a local, so that a long pipe stays flat.
    fn pipe(&mut self, first: &syntax::Expr, stages: &[Call], span: Span) -> Expr {
        let (mut so_far, mut steps, mut local) = (self.expr(first), Vec::new(), None);
        for stage in stages {
            let name = written(self.source, stage.name);
            if !stage.arguments.is_empty() || !helpers::is_builtin(name) || self.host_functions.contains_key(name) {
                let local = Variable::Local(*local.get_or_insert_with(|| self.routine.add_local()));
                steps.push(Stmt::Set(local, std::mem::replace(&mut so_far, Expr::new(Head::Take(local), stage.name))));
            }
            so_far = self.call(stage, Some(so_far));
        }
        if steps.is_empty() { so_far } else { Expr::new(Head::Block(steps, Box::new(so_far)), span) }
    }

    fn reading(&self) -> &'static Reading {
        if self.pass == Pass::Output { &capy::LENIENT } else { &capy::STRICT }
    }

    fn path(&mut self, path: &Path) -> Expr {
        let (mut value, step) = (self.name(path), self.reading().step);
        for next in &path.steps {
            value = match next {
                Step::Field(name) => value.field(written(self.source, *name), Some(step), path.root.to(*name)),
                Step::Index(index) => value.apply(step, vec![self.expr(index)], index.span),
            };
        }
        value
    }

    /// What the name that `path` starts with means.
    fn name(&mut self, &Path { root: span, ref steps }: &Path) -> Expr {
        let name = written(self.source, span);
        if let Some(local) = self.variable(name) {
            return Expr::load(Variable::Local(local), span);
        }
        if let Some(&capture) = self.captures.get(name) {
            if self.shows_text {
                return self.ask(&script::TEXT, [Expr::constant(capture, span)], span);
            }
            let (local, _) = *self.values[capture].get_or_insert_with(|| (self.routine.add_local(), span));
            return Expr::load(Variable::Local(local), span);
        }
        let position = script::POSITIONS.into_iter().find(|local| local.name == name && self.function.is_some());
        match (name, position) {
            (_, Some(position)) => self.ask(position, [], span),
            ("body", _) => self.body.map_or(Expr::constant("", span), |body| Expr::load(Variable::Local(body), span)),
            ("context", _) => {
                self.usage.note_read(self.source, steps.first());
                Expr::load(CONTEXT, span)
            }
            _ => {
                self.usage.note_name(name, span, self.function);
                Expr::load(CONTEXT, span).field(name, Some(self.reading().unknown), span)
            }
        }
    }
}
