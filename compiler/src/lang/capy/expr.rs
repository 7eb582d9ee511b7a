//! Parses expressions, of scripts and of bodies alike, and the strings of a body with their holes.

use std::ops::Range;

use lacevm_vm::builtins::{Builtin, capy};
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::value::Value;
use lacevm_vm::{Diagnostic, Span};

use super::budget::{Budget, NODE_BYTES};
use super::cursor::Cursor;
use super::lexer::{BLANKS, Kind, Lexer, content, written};
use super::not_supported;
use super::syntax::{Call, Expr, Form, Key, Path, Piece, Step};

/// The steps that building one part of a tree costs.
const NODE_STEPS: u64 = 4;

/// Why there is no expression.
pub(super) enum Fault {
    /// This was wanted where the cursor is. In a script, another function may yet match.
    Expected(&'static str),
    Fatal(Diagnostic),
}

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Self {
        Self::Fatal(error)
    }
}

pub(super) type Parsed<T> = Result<T, Fault>;

/// Where an expression stands, which decides what its strings and parentheses mean.
#[derive(Clone, Copy)]
pub(super) enum Setting<'t> {
    Script,
    /// The lexer is for the holes.
    Body(Lexer<'t>),
    Hole(Quoting),
}

/// How the text around a hole is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    /// In quotes, with escapes.
    String,
    /// As the lines of a `template`, without escapes, and with this many blanks to drop from each.
    Template(usize),
}

pub(super) struct Parser<'c, 't> {
    pub cursor: &'c mut Cursor<'t>,
    setting: Setting<'t>,
    budget: &'t Budget,
    depth: usize,
    nodes: usize,
}

impl<'c, 't> Parser<'c, 't> {
    pub fn new(cursor: &'c mut Cursor<'t>, setting: Setting<'t>, budget: &'t Budget, depth: usize) -> Self {
        Self { cursor, setting, budget, depth, nodes: 0 }
    }

    pub fn expr(&mut self) -> Parsed<Expr> {
        let left = self.unary()?;
        match comparison(self.cursor.text()) {
            Some(builtin) => self.compare(left, builtin).map_err(|(_, fault)| fault),
            None => Ok(left),
        }
    }

    /// The expression of a capture. It stops before an operator that `is_literal`, or that no operand follows.
    pub fn captured(&mut self, is_literal: impl Fn(&str) -> bool) -> Parsed<Expr> {
        let left = self.unary()?;
        let (operator, before) = (self.cursor.text(), self.cursor.at);
        let Some(builtin) = comparison(operator).filter(|_| !is_literal(operator)) else { return Ok(left) };
        self.compare(left, builtin).or_else(|(left, fault)| {
            self.cursor.at = before;
            if matches!(fault, Fault::Expected(_)) { Ok(left) } else { Err(fault) }
        })
    }

    fn compare(&mut self, left: Expr, builtin: &'static Builtin) -> Result<Expr, (Expr, Fault)> {
        let operator = self.cursor.advance();
        match self.unary() {
            Ok(right) => Ok(self.finish(left.span, Form::Compare(operator, builtin, Box::new([left, right])))),
            Err(fault) => Err((left, fault)),
        }
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let (start, mut count) = (self.cursor.span(), 0);
        // No word is reserved: a `not` that nothing follows is a name.
        while self.cursor.attempt(|cursor| (cursor.eat("not") && starts_primary(cursor)).then_some(())).is_some() {
            count += 1;
        }
        let operand = self.primary()?;
        Ok(if count == 0 { operand } else { self.finish(start, Form::Not(count, Box::new(operand))) })
    }

    pub fn primary(&mut self) -> Parsed<Expr> {
        let start = self.cursor.span();
        self.grow()?;
        let form = match self.cursor.kind() {
            Kind::Open => self.nested(Self::bracketed),
            _ => self.leaf(),
        }?;
        Ok(self.finish(start, form))
    }

    fn leaf(&mut self) -> Parsed<Form> {
        let form = match (self.cursor.kind(), self.cursor.text()) {
            (Kind::Number, digits) => Form::Scalar(number(digits).ok_or(Fault::Expected("a smaller number"))?),
            (Kind::String, _) => self.string()?,
            (Kind::Name, "true") => Form::Scalar(Value::True),
            (Kind::Name, "false") => Form::Scalar(Value::False),
            (Kind::Name, "null") => Form::Scalar(Value::Null),
            (Kind::Name, _) => return self.path().map(Form::Path),
            _ => return Err(Fault::Expected("a value")),
        };
        self.cursor.advance();
        Ok(form)
    }

    pub fn path(&mut self) -> Parsed<Path> {
        let (root, mut steps) = (self.name()?, Vec::new());
        loop {
            if let Some(field) = self.cursor.attempt(|cursor| cursor.eat(".").then(|| cursor.take(Kind::Name))?) {
                self.grow()?;
                steps.push(Step::Field(field));
            } else if self.cursor.is_attached() && self.cursor.eat("[") {
                steps.push(Step::Index(self.nested(Self::expr)?));
                self.expect("]", "`]`")?;
            } else {
                return Ok(Path { root, steps });
            }
        }
    }

    fn bracketed(&mut self) -> Parsed<Form> {
        match (written(self.cursor.source, self.cursor.advance()), self.setting) {
            ("[", _) => self.items("]", Self::primary).map(Form::List),
            ("{", _) => self.items("}", Self::pair).map(Form::Map),
            (_, Setting::Hole(_)) => self.parenthesised_chain(),
            _ => self.call(),
        }
    }

    fn call(&mut self) -> Parsed<Form> {
        if !matches!(self.setting, Setting::Script) && self.cursor.kind() == Kind::Number {
            // To report `(1 + 2)` as the arithmetic that it is.
            let number = self.cursor.advance();
            return Err(infix(self.cursor).unwrap_or(Diagnostic::syntax("expected the name of a call", number)).into());
        }
        let first = self.name()?;
        while self.cursor.attempt(|cursor| cursor.eat(".").then(|| cursor.take(Kind::Name))?).is_some() {}
        Ok(Form::Call(Call { name: self.cursor.since(first), arguments: self.items(")", Self::primary)? }))
    }

    fn items<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        loop {
            self.skip_separators();
            if self.cursor.kind() == Kind::Close && self.cursor.eat(close) {
                return Ok(items);
            }
            items.push(item(self)?);
        }
    }

    fn skip_separators(&mut self) {
        while self.cursor.take(Kind::Newline).is_some() || self.cursor.eat(",") {}
    }

    fn pair(&mut self) -> Parsed<(Key, Expr)> {
        let key = match (self.cursor.kind(), self.cursor.text()) {
            (Kind::Name, name) => Key { written: name.into(), decoded: name.into() },
            (Kind::String, string) => Key { written: content(string).into(), decoded: self.decoded(string) },
            _ => return Err(Fault::Expected("a key or `}`")),
        };
        self.cursor.advance();
        self.expect(":", "`:`")?;
        Ok((key, self.primary()?))
    }

    fn parenthesised_chain(&mut self) -> Parsed<Form> {
        let chain = self.chain(true)?;
        self.expect(")", "`)`")?;
        Ok(chain.form)
    }

    /// The stages of a hole.
    fn chain(&mut self, is_parenthesised: bool) -> Parsed<Expr> {
        let (start, before) = (self.cursor.span(), self.cursor.at);
        let is_name = !matches!(self.cursor.text(), "not" | "true" | "false" | "null") && self.name().is_ok();
        let is_alone = is_parenthesised && matches!(self.cursor.text(), ")" | "|");
        let is_called = starts_primary(self.cursor) && !(self.cursor.text() == "[" && self.cursor.is_attached());
        let first = if is_name && is_alone {
            self.finish(start, Form::CallOrName(start))
        } else {
            self.cursor.at = before;
            if is_name && is_called {
                self.stage().map(|call| self.finish(start, Form::Call(call)))
            } else {
                self.expr()
            }?
        };
        let mut stages = Vec::new();
        while self.cursor.eat("|") {
            stages.push(self.stage()?);
        }
        Ok(if stages.is_empty() { first } else { self.finish(start, Form::Pipe(Box::new(first), stages)) })
    }

    fn stage(&mut self) -> Parsed<Call> {
        let (name, mut arguments) = (self.name()?, Vec::new());
        loop {
            self.skip_separators();
            if !starts_primary(self.cursor) {
                return Ok(Call { name, arguments });
            }
            arguments.push(self.primary()?);
        }
    }

    fn string(&mut self) -> Parsed<Form> {
        Ok(match self.setting {
            Setting::Script => Form::Quoted,
            Setting::Hole(_) => Form::Text(vec![Piece::Plain(self.decoded(self.cursor.text()))]),
            Setting::Body(lexer) => {
                let Range { start, end } = self.cursor.source.range(self.cursor.span());
                Form::Text(pieces(lexer, start + 1..end - 1, Quoting::String, self.depth)?)
            }
        })
    }

    /// A string without holes. One in a hole of another string is decoded for both.
    fn decoded(&self, string: &str) -> String {
        let once = capy::quoting::decode(&content(string)).into_owned();
        if let Setting::Hole(Quoting::String) = self.setting { capy::quoting::decode(&once).into_owned() } else { once }
    }

    pub fn name(&mut self) -> Parsed<Span> {
        self.cursor.take(Kind::Name).ok_or(Fault::Expected("a name"))
    }

    pub fn expect(&mut self, token: &str, described: &'static str) -> Parsed<()> {
        self.cursor.eat(token).then_some(()).ok_or(Fault::Expected(described))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_NESTING {
            return Err(nesting_exceeded("brackets").at(self.cursor.span()).into());
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn grow(&mut self) -> Result<(), Diagnostic> {
        self.nodes += 1;
        self.cursor.steps += NODE_STEPS;
        self.budget.afford(self.nodes * NODE_BYTES).map_err(|error| error.at(self.cursor.span()))
    }

    fn finish(&self, start: Span, form: Form) -> Expr {
        Expr { form, span: self.cursor.since(start) }
    }
}

fn starts_primary(cursor: &Cursor) -> bool {
    matches!(cursor.kind(), Kind::Name | Kind::Number | Kind::String | Kind::Open)
}

fn comparison(operator: &str) -> Option<&'static Builtin> {
    Some(match operator {
        "==" => &capy::EQ,
        "!=" => &capy::NE,
        "<" => &capy::LT,
        "<=" => &capy::LE,
        ">" => &capy::GT,
        ">=" => &capy::GE,
        _ => return None,
    })
}

/// A decimal integer that fits, or else a finite decimal float.
pub(super) fn number(text: &str) -> Option<Value<'static>> {
    text.parse()
        .map(Value::Int)
        .ok()
        .or_else(|| text.parse().ok().filter(|float| f64::is_finite(*float)).map(Value::from))
}

impl Fault {
    /// The error for a fault in a library.
    pub fn explain(self, cursor: &Cursor) -> Diagnostic {
        match self {
            Fault::Fatal(error) => error,
            Fault::Expected(wanted) => infix(cursor).unwrap_or_else(|| {
                Diagnostic::syntax(format!("expected {wanted}, found {}", cursor.describe()), cursor.span())
            }),
        }
    }
}

fn infix(cursor: &Cursor) -> Option<Diagnostic> {
    infix_operator(cursor.text(), cursor.span())
}

/// The error for `token`, if it is an infix operator of later versions. In `n-1` the operator is part of the number.
pub(super) fn infix_operator(token: &str, span: Span) -> Option<Diagnostic> {
    let is_negative =
        token.strip_prefix('-').is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
    let operator = if is_negative { "-" } else { token };
    let help = match operator {
        "+" => "write `(add a b)`",
        "-" => "write `(sub a b)`",
        "*" => "write `(mul a b)`",
        "/" => "write `(div a b)`",
        "%" => "write `(mod a b)`",
        "and" => "put one `if` inside another",
        "or" => "use `else if`",
        _ => return None,
    };
    Some(not_supported(&format!("the infix `{operator}`"), span).help(help))
}

/// The text and the holes of the string or template at `range`.
pub(super) fn pieces(
    mut lexer: Lexer,
    range: Range<usize>,
    quoting: Quoting,
    depth: usize,
) -> Result<Vec<Piece>, Diagnostic> {
    let text = &lexer.source.text[..range.end];
    let (mut pieces, mut plain) = (Vec::new(), String::new());
    let mut rest = past_margin(&text[range.start..], quoting);
    while !rest.is_empty() {
        if let Some(inner) = rest.strip_prefix("${") {
            lexer.position = text.len() - inner.len();
            pieces.extend((!plain.is_empty()).then(|| Piece::Plain(std::mem::take(&mut plain))));
            pieces.push(Piece::Hole(hole(&mut lexer, text.len(), quoting, depth)?));
            rest = &text[lexer.position..];
            continue;
        }
        let is_escape = quoting == Quoting::String && rest.starts_with('\\');
        rest = &rest[usize::from(is_escape)..];
        let mut characters = rest[usize::from(rest.starts_with("\r\n"))..].chars();
        let Some(character) = characters.next() else { break };
        plain.push(if is_escape { capy::quoting::escaped(character) } else { character });
        rest = if character == '\n' { past_margin(characters.as_str(), quoting) } else { characters.as_str() };
    }
    pieces.extend((!plain.is_empty()).then_some(Piece::Plain(plain)));
    Ok(pieces)
}

fn past_margin(line: &str, quoting: Quoting) -> &str {
    let Quoting::Template(margin) = quoting else { return line };
    &line[margin.min(line.len() - line.trim_start_matches(BLANKS).len())..]
}

fn hole(lexer: &mut Lexer, end: usize, quoting: Quoting, depth: usize) -> Result<Expr, Diagnostic> {
    let tokens = lexer.hole(end)?;
    let mut cursor = Cursor::new(lexer.source, &tokens);
    let chain = Parser::new(&mut cursor, Setting::Hole(quoting), lexer.budget, depth).chain(false);
    let chain = chain.and_then(|chain| cursor.take(Kind::End).map(|_| chain).ok_or(Fault::Expected("`|` or `}`")));
    chain.map_err(|fault| fault.explain(&cursor))
}
