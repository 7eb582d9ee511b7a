//! Writes out the statements that won, with the text and the value of each capture.
//!
//! Matching keeps only where each statement starts, so a failed attempt leaves nothing behind. The patterns are
//! followed once more here.

use lacevm_vm::builtins::capy::script::{Capture, Content, Derived, Matches, Statement};
use lacevm_vm::builtins::capy::{float_form, quoting};
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::value::{List, Map, Owned, Value, View, memory};
use lacevm_vm::{Diagnostic, Source, Span};
use smallvec::SmallVec;

use super::matcher::Found;
use super::miss::Stop;
use super::pattern::{self, Taken};
use crate::lang::capy::budget::Budget;
use crate::lang::capy::cursor::{Cursor, Position};
use crate::lang::capy::grammar::{Grammar, Takes};
use crate::lang::capy::lexer::{Kind, content, plain_breaks, written};
use crate::lang::capy::syntax::{Expr, Form, Step};

struct Recorder<'r, 't> {
    grammar: &'r Grammar,
    blocks: &'r [Vec<Found>],
    cursor: &'r mut Cursor<'t>,
    budget: &'t Budget,
    matches: Matches,
    /// The offset of the last statement, with its line and column. Statements are recorded in the order of the text.
    place: (usize, u32, u32),
}

pub(super) fn run<'t>(
    grammar: &Grammar,
    blocks: &[Vec<Found>],
    cursor: &mut Cursor<'t>,
    budget: &'t Budget,
) -> Result<Matches, Diagnostic> {
    let mut recorder = Recorder { grammar, blocks, cursor, budget, matches: Matches::default(), place: (0, 1, 1) };
    recorder.reserve();
    recorder.matches.statements.push(Statement::default());
    recorder.block(0, blocks.len() - 1, None, 0)?;
    Ok(recorder.matches)
}

impl Recorder<'_, '_> {
    /// Makes room at once, so that the records are not copied as they grow. Blocks that lost count too, so the
    /// estimate can be over the budget when the script is not.
    fn reserve(&mut self) {
        let counts: Vec<usize> = self.grammar.rules.iter().map(|rule| rule.captures().count()).collect();
        let statements = 1 + self.blocks.iter().map(Vec::len).sum::<usize>();
        let captures = self.blocks.iter().flatten().map(|found| counts[found.function as usize]);
        let captures = captures.fold(0, usize::saturating_add);
        let bytes = captures.saturating_mul(size_of::<Capture>()).saturating_add(statements * size_of::<Statement>());
        if self.budget.afford(bytes).is_ok() {
            self.matches.statements.reserve_exact(statements);
            self.matches.captures.reserve_exact(captures);
        }
    }

    /// Records `block` as that of the statement `owner`.
    fn block(&mut self, owner: usize, block: usize, close: Option<&str>, depth: usize) -> Result<(), Diagnostic> {
        let (found, first) = (&self.blocks[block], self.matches.statements.len());
        let span = self.matches.statements[owner].span;
        // A block that was matched at one depth can be used at another.
        if depth > MAX_NESTING {
            return Err(nesting_exceeded("blocks").at(span));
        }
        self.budget.spend(found.len() * size_of::<Statement>()).map_err(|error| error.at(span))?;
        self.matches.statements.resize(first + found.len(), Statement::default());
        self.matches.statements[owner].block = first as u32..self.matches.statements.len() as u32;
        for (found, number) in found.iter().zip(first..) {
            self.matches.statements[number] = self.statement(found, close, depth as u32)?;
            if let Some(block) = found.block {
                self.block(number, block as usize, self.grammar.rules[found.function as usize].close(), depth + 1)?;
            }
        }
        Ok(())
    }

    fn statement(
        &mut self,
        &Found { function, start, .. }: &Found,
        close: Option<&str>,
        depth: u32,
    ) -> Result<Statement, Diagnostic> {
        self.cursor.at = start;
        let (first, mut taken) = (self.cursor.span(), SmallVec::<[Taken; 4]>::new());
        let rule = &self.grammar.rules[function as usize];
        if let Err(Stop::Fatal(error)) = pattern::take(rule, self.cursor, close, self.budget, |next| taken.push(next)) {
            return Err(error);
        }
        let (span, captures) = (self.cursor.since(first), self.matches.captures.len() as u32);
        for taken in taken {
            let (held, derived) = (memory::held(), self.derived_bytes());
            let capture = self.capture(taken);
            let values = memory::held().wrapping_sub(held).max(0) as usize;
            let bytes = size_of::<Capture>() + (self.derived_bytes() - derived) + values;
            self.budget.spend(bytes).map_err(|error| error.at(capture.span))?;
            self.matches.captures.push(capture);
        }
        let (line, column) = self.line_and_column(first);
        Ok(Statement { function, span, line, column, depth, captures, block: 0..0 })
    }

    fn derived_bytes(&self) -> usize {
        size_of_val(&self.matches.derived[..]) + self.matches.texts.len()
    }

    fn capture(&mut self, taken: Taken) -> Capture {
        let (source, texts) = (self.cursor.source, &mut self.matches.texts);
        let start = texts.len();
        let (span, value, is_path) = match taken {
            Taken::Default(default, span) => {
                texts.push_str(&default.text);
                (span, Some(default.value.clone()), default.is_path)
            }
            Taken::Expr(expr) => {
                reprint(source, &expr, texts);
                (expr.span, literal(source, &expr), matches!(expr.form, Form::Path(_)))
            }
            Taken::Tokens(takes, from, to) => (join(self.cursor, takes, from, to, texts), None, false),
        };
        let is_as_written = texts[start..] == *written(source, span);
        let content = match value {
            None if is_as_written => Content::Written { is_path },
            Some(Value::Int(int)) if is_as_written && let Ok(int) = int.try_into() => Content::Int(int),
            value => {
                self.matches.derived.push(Derived { text: start as u32..texts.len() as u32, value, is_path });
                return Capture { span, content: Content::Derived(self.matches.derived.len() as u32 - 1) };
            }
        };
        texts.truncate(start);
        Capture { span, content }
    }

    fn line_and_column(&mut self, span: Span) -> (u32, u32) {
        let ((before, line, column), offset) = (self.place, self.cursor.source.range(span).start);
        let passed = &self.cursor.source.text[before..offset];
        let (line, column, on_line) = match passed.rfind('\n') {
            Some(last) => (line + memchr::memchr_iter(b'\n', passed.as_bytes()).count() as u32, 1, &passed[last + 1..]),
            None => (line, column, passed),
        };
        self.place = (offset, line, column + on_line.chars().count() as u32);
        (line, self.place.2)
    }
}

/// Appends the text of a capture that is no expression, and gives its span.
fn join(cursor: &mut Cursor, takes: Takes, from: Position, to: Position, out: &mut String) -> Span {
    cursor.at = from;
    let first = cursor.span();
    while cursor.at < to {
        let blanks = cursor.span().start - cursor.since(first).end;
        out.extend(std::iter::repeat_n(' ', blanks as usize));
        match (cursor.kind(), cursor.text()) {
            (Kind::String, string) if takes != Takes::Tail => out.push_str(&content(string)),
            (Kind::String, string) if string.starts_with('\'') => requote(&content(string), out),
            (Kind::String, string) => out.push_str(&plain_breaks(string)),
            (_, text) => out.push_str(text),
        }
        cursor.advance();
    }
    cursor.since(first)
}

/// Appends `content` in `"`, escaping each `"` that is not escaped yet.
fn requote(content: &str, out: &mut String) {
    let mut is_protected = false;
    out.push('"');
    for character in content.chars() {
        out.extend((character == '"' && !is_protected).then_some('\\'));
        out.push(character);
        is_protected = character == '\\' && !is_protected;
    }
    out.push('"');
}

/// The value of an expression, unless that is its text.
fn literal(source: &Source, expr: &Expr) -> Option<Owned> {
    let value = |expr| {
        literal(source, expr).unwrap_or_else(|| {
            let mut text = String::new();
            reprint(source, expr, &mut text);
            text.into()
        })
    };
    Some(match &expr.form {
        Form::Scalar(scalar) => scalar.clone(),
        Form::Quoted => quoting::decode(&content(written(source, expr.span))).into_owned().into(),
        Form::List(items) => items.iter().map(value).collect::<List>().into(),
        Form::Map(pairs) => {
            let mut map = Map::default();
            pairs.iter().for_each(|(key, item)| map.insert((*key.decoded).into(), value(item)));
            map.into()
        }
        _ => return None,
    })
}

/// Appends the text of an expression.
fn reprint(source: &Source, expr: &Expr, out: &mut String) {
    match &expr.form {
        Form::Scalar(scalar) => match scalar.view() {
            View::Int(int) => out.push_str(&int.to_string()),
            View::Float(float) => out.push_str(&float_form(float)),
            _ => out.push_str(written(source, expr.span)),
        },
        Form::Quoted => quoting::reprint(&content(written(source, expr.span)), out),
        Form::Path(path) => {
            out.push_str(written(source, path.root));
            for step in &path.steps {
                match step {
                    Step::Field(name) => out.extend([".", written(source, *name)]),
                    Step::Index(index) => {
                        sequence(["[", "", "]"], &[index], out, |item, out| reprint(source, item, out))
                    }
                }
            }
        }
        Form::Call(call) => {
            out.push('(');
            out.extend(written(source, call.name).split([' ', '\t']));
            sequence([" ", " ", ")"], &call.arguments, out, |item, out| reprint(source, item, out));
        }
        Form::List(items) => sequence(["[", ", ", "]"], items, out, |item, out| reprint(source, item, out)),
        Form::Map(pairs) => sequence(["{", ", ", "}"], pairs, out, |(key, item), out| {
            quoting::reprint(&key.written, out);
            out.push_str(": ");
            reprint(source, item, out);
        }),
        Form::Not(count, operand) => {
            out.extend(std::iter::repeat_n("not ", *count));
            reprint(source, operand, out);
        }
        Form::Compare(operator, _, operands) => {
            reprint(source, &operands[0], out);
            out.extend([" ", written(source, *operator), " "]);
            reprint(source, &operands[1], out);
        }
        Form::Text(_) | Form::Pipe(..) | Form::CallOrName(_) => unreachable!("a script has no holes"),
    }
}

fn sequence<T>([open, between, close]: [&str; 3], items: &[T], out: &mut String, write: impl Fn(&T, &mut String)) {
    out.push_str(open);
    for (position, item) in items.iter().enumerate() {
        out.push_str(if position > 0 { between } else { "" });
        write(item, out);
    }
    out.push_str(close);
}
