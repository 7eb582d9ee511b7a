//! The statements of a function or of the file template.

use lacevm_vm::builtins::{Builtin, capy};
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::value::Value;
use lacevm_vm::{Diagnostic, Span};

use super::header::{HEADERS, LATER_HEADERS};
use super::{Reader, unknown};
use crate::lang::capy::cursor::Cursor;
use crate::lang::capy::expr::{Fault, Parsed, Parser, Quoting, Setting, pieces};
use crate::lang::capy::helpers::LATER;
use crate::lang::capy::lexer::{Kind, Line};
use crate::lang::capy::not_supported;
use crate::lang::capy::syntax::{Expr, Form, Stmt};

const KEYWORDS: [&str; 14] = [
    "write",
    "set",
    "append",
    "prepend",
    "merge",
    "delete",
    "if",
    "else",
    "for",
    "loop",
    "end",
    "error",
    "regex_match",
    "template",
];

/// What one line says.
enum Item {
    Stmt(Stmt),
    If(Expr),
    ElseIf(Expr),
    Else,
    For(Option<Span>, Span, Expr),
    End,
    /// The label `run:`.
    Nothing,
}

/// An `if` or `for` that waits for its `end`, with the statements that came before it.
struct Open {
    stmt: Stmt,
    is_past_else: bool,
    before: Vec<Stmt>,
    span: Span,
}

impl<'s> Reader<'s> {
    /// Reads statements up to and past the `end` of the entry at `opening`.
    pub(super) fn body(&mut self, opening: Span) -> Result<Vec<Stmt>, Diagnostic> {
        let (mut open, mut body) = (Vec::<Open>::new(), Vec::new());
        while let Some(line) = self.inner_line(opening)? {
            let span = self.span_of(line);
            let mut enter = |stmt, open: &mut Vec<Open>| {
                open.push(Open { stmt, is_past_else: false, before: std::mem::take(&mut body), span });
                if open.len() > MAX_NESTING { Err(nesting_exceeded("blocks").at(span)) } else { Ok(()) }
            };
            match self.item(line, open.len())? {
                Item::Nothing => {}
                Item::Stmt(stmt) => body.push(stmt),
                Item::If(test) => enter(Stmt::If { arms: vec![(test, Vec::new())], otherwise: Vec::new() }, &mut open)?,
                Item::For(key, item, source) => enter(Stmt::For { key, item, source, body: Vec::new() }, &mut open)?,
                Item::End => {
                    let mut closed = open.pop().ok_or_else(|| {
                        Diagnostic::syntax("this `end` closes no `if` or `for`", span)
                            .help("the `end` of an entry stands in column 1")
                    })?;
                    closed.fill(std::mem::take(&mut body));
                    body = closed.before;
                    body.push(closed.stmt);
                }
                branch @ (Item::ElseIf(_) | Item::Else) => {
                    let chain =
                        open.last_mut().filter(|last| matches!(last.stmt, Stmt::If { .. }) && !last.is_past_else);
                    let chain = chain.ok_or_else(|| Diagnostic::syntax("this `else` belongs to no `if`", span))?;
                    chain.fill(std::mem::take(&mut body));
                    match (branch, &mut chain.stmt) {
                        (Item::ElseIf(test), Stmt::If { arms, .. }) => arms.push((test, Vec::new())),
                        _ => chain.is_past_else = true,
                    }
                }
            }
        }
        open.last().map_or(Ok(body), |last| Err(Diagnostic::syntax("this block has no indented `end`", last.span)))
    }

    fn item(&mut self, line: Line<'s>, depth: usize) -> Result<Item, Diagnostic> {
        let span = self.span_of(line);
        if line.is("template") {
            return self.template(line, depth);
        }
        if line.text.starts_with("template:") {
            return Err(not_supported("`template:`", span).help("write `template`, and close it with `end`"));
        }
        let mut tokens = Vec::new();
        self.lexer.line(&mut tokens)?;
        while self.lexer.brackets > 0 {
            if self.lexer.upcoming().is_none_or(|next| next.indentation.is_empty() && next.is("end")) {
                return Err(Diagnostic::syntax("a bracket of this statement is not closed", span));
            }
            self.lexer.line(&mut tokens)?;
        }
        self.lexer.push(Kind::End, self.lexer.position..self.lexer.position, &mut tokens)?;

        let mut cursor = Cursor::new(self.lexer.source, &tokens);
        let keyword = cursor.text();
        let item = statement(&mut Parser::new(&mut cursor, Setting::Body(self.lexer), self.lexer.budget, depth));
        let item = self.note(item.map_err(|fault| fault.explain(&cursor)))?;
        // A line with an error still opens or closes its block, so that the lines after it are read rightly.
        let nothing = || Expr { form: Form::Scalar(Value::Null), span };
        Ok(item.unwrap_or_else(|| match keyword {
            "if" | "for" | "loop" => Item::If(nothing()),
            "end" => Item::End,
            _ => Item::Nothing,
        }))
    }

    fn template(&mut self, opening: Line<'s>, depth: usize) -> Result<Item, Diagnostic> {
        let (text, span) = (&self.lexer.source.text, self.span_of(opening));
        let (mut next, width, mut margin) = (opening.next, opening.width(), None::<&str>);
        let closing = loop {
            let line = Line::at(text, next)
                .ok_or_else(|| Diagnostic::syntax("this `template` has no `end` at the same indentation", span))?;
            if line.is("end") && line.width() == width {
                break line;
            }
            if !line.text.is_empty() {
                let so_far = margin.unwrap_or(line.indentation);
                margin =
                    Some(&so_far[..so_far.bytes().zip(line.indentation.bytes()).take_while(|(a, b)| a == b).count()]);
            }
            next = line.next;
        };
        self.lexer.position = closing.next;
        let quoting = Quoting::Template(margin.map_or(usize::MAX, str::len));
        let pieces = self.note(pieces(self.lexer, opening.next..closing.start, quoting, depth))?;
        Ok(Item::Stmt(Stmt::Write(Expr { form: Form::Text(pieces.unwrap_or_default()), span })))
    }
}

impl Open {
    /// Gives the part that was being read its statements.
    fn fill(&mut self, statements: Vec<Stmt>) {
        match &mut self.stmt {
            Stmt::If { otherwise, .. } if self.is_past_else => *otherwise = statements,
            Stmt::If { arms, .. } => arms.last_mut().expect("a chain starts with an arm").1 = statements,
            Stmt::For { body, .. } => *body = statements,
            _ => unreachable!("only `if` and `for` are opened"),
        }
    }
}

fn statement(parser: &mut Parser) -> Parsed<Item> {
    let keyword = parser.cursor.text();
    let start = parser.cursor.take(Kind::Name).ok_or(Fault::Expected("a statement"))?;
    let item = match keyword {
        "write" => Item::Stmt(Stmt::Write(parser.expr()?)),
        "set" => change(parser, &capy::SET, start)?,
        "append" => change(parser, &capy::APPEND, start)?,
        "prepend" => change(parser, &capy::PREPEND, start)?,
        "merge" => change(parser, &capy::MERGE, start)?,
        "delete" => change(parser, &capy::DELETE, start)?,
        "error" => effect(&capy::RAISE, vec![parser.expr()?], start),
        "regex_match" => effect(&capy::REGEX_MATCH, vec![parser.primary()?, parser.primary()?], start),
        "if" => Item::If(parser.expr()?),
        "else" if parser.cursor.eat("if") => Item::ElseIf(parser.expr()?),
        "else" => Item::Else,
        "for" | "loop" => {
            let first = parser.name()?;
            let (key, item) = if parser.cursor.eat(",") { (Some(first), parser.name()?) } else { (None, first) };
            parser.expect("in", "`in`")?;
            Item::For(key, item, parser.expr()?)
        }
        "end" => Item::End,
        "run" if parser.cursor.eat(":") => Item::Nothing,
        _ => return Err(bad_statement(keyword, start).into()),
    };
    parser.cursor.take(Kind::Newline).map(|_| item).ok_or(Fault::Expected("the end of the line"))
}

fn change(parser: &mut Parser, action: &'static Builtin, start: Span) -> Parsed<Item> {
    let target = parser.path()?;
    let span = parser.cursor.since(start);
    if target.steps.len() > MAX_NESTING {
        return Err(nesting_exceeded("a target is").at(span).into());
    }
    let value = if std::ptr::eq(action, &capy::DELETE) { None } else { Some(parser.expr()?) };
    Ok(Item::Stmt(Stmt::Change { action, target, value, span }))
}

fn effect(action: &'static Builtin, arguments: Vec<Expr>, start: Span) -> Item {
    let span = arguments.iter().fold(start, |span, argument| span.to(argument.span));
    Item::Stmt(Stmt::Effect { action, arguments, span })
}

fn bad_statement(keyword: &str, span: Span) -> Diagnostic {
    match keyword {
        _ if LATER.contains(&keyword) || LATER_HEADERS.contains(&keyword) => {
            not_supported(&format!("`{keyword}`"), span)
        }
        _ if HEADERS.contains(&keyword) => {
            Diagnostic::syntax(format!("`{keyword}` belongs in a function's header, before any statement"), span)
        }
        "template" => Diagnostic::syntax("`template` stands alone on its line", span),
        _ => unknown("header or statement", keyword, span, KEYWORDS.into_iter().chain(HEADERS)),
    }
}
