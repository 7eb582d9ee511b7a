//! Parses a template by recursive descent, looking one token ahead.
//!
//! Where a command may end, that token is dropped, as in the original: `{1 2}` prints 1.

use std::borrow::Cow;

use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::{Diagnostic, ErrorKind, Severity, Source, Span};

use super::lexer::{Boundary, Lexer, Token};
use super::syntax::{Assigned, Assignment, Atom, Body, Command, Expr, For, Operator, Step};
use super::{Delimiters, trim};
use crate::lang::Trim;

type Result<T> = std::result::Result<T, Diagnostic>;

/// The commands of `source`, and remarks on it.
pub(super) fn parse(source: &Source, delimiters: &Delimiters, trim: Option<&Trim>) -> Result<(Body, Vec<Diagnostic>)> {
    let mut parser = Parser {
        lexer: Lexer::new(source, delimiters),
        delimiters,
        trim,
        token: Token::None,
        text: "".into(),
        span: Span::default(),
        consumed: 0,
        boundary: Boundary::Begin,
        depth: 0,
        notices: Vec::new(),
    };
    let body = parser.body()?;
    if parser.boundary != Boundary::EndOfFile {
        let found = parser.mark(parser.boundary);
        let error = Diagnostic::syntax(format!("expected text or the end of the file, found `{found}`"), parser.span);
        return Err(match delimiters.escape {
            Some(escape) => error.help(format!("write `{escape}{found}` to print it")),
            None => error,
        });
    }
    Ok((body, parser.notices))
}

struct Parser<'s> {
    lexer: Lexer<'s>,
    delimiters: &'s Delimiters,
    trim: Option<&'s Trim>,
    /// The token ahead, and its text.
    token: Token,
    text: Cow<'s, str>,
    /// The place of that token, or after text that of its boundary.
    span: Span,
    /// Where the token before it ends.
    consumed: u32,
    /// What ended the last text. After a `Continue`, the token ahead is the one that follows it.
    boundary: Boundary,
    depth: usize,
    notices: Vec<Diagnostic>,
}

impl Parser<'_> {
    /// Reads text and blocks up to a boundary that is not `Begin`.
    fn body(&mut self) -> Result<Body> {
        let mut body = Vec::new();
        loop {
            self.plain_text(&mut body);
            if self.boundary != Boundary::Begin {
                return Ok(body);
            }
            let opening = self.span;
            self.advance()?;
            self.boundary = Boundary::Continue;
            while self.boundary == Boundary::Continue {
                self.command(&mut body)?;
            }
            if self.boundary != Boundary::End {
                return Err(self.unclosed(opening));
            }
        }
    }

    fn plain_text(&mut self, body: &mut Body) {
        let text;
        (text, self.boundary, self.span) = self.lexer.text();
        if !text.is_empty() {
            body.push(Command::Text(trim::apply(self.trim, &text).into_owned()));
        }
    }

    /// Reads a `:` and the body after it.
    fn nested_body(&mut self) -> Result<Body> {
        if self.token != Token::Punctuation(b':') {
            return Err(self.expected("`:` and a body"));
        }
        self.descend("commands")?;
        let body = self.body()?;
        self.depth -= 1;
        self.resume_code()?;
        Ok(body)
    }

    fn resume_code(&mut self) -> Result<()> {
        if self.boundary == Boundary::Continue {
            self.advance()?;
        }
        Ok(())
    }

    /// Reads one command and the boundary after it.
    fn command(&mut self, body: &mut Body) -> Result<()> {
        let parse: fn(&mut Self, Span) -> Result<Command> = match (self.token, &*self.text) {
            (Token::Name, "_") => return self.comment(),
            (Token::Name, "echo") => |parser, _| parser.last_expression().map(Command::Echo),
            (Token::Name, "dump") => |parser, _| parser.last_expression().map(Command::Dump),
            (Token::Name, "return") => |parser, _| parser.last_expression().map(Command::Return),
            (Token::Name, "if") => |parser, _| parser.conditional(),
            (Token::Name, "for") => |parser, _| parser.enumeration(),
            (Token::Name, "while") => |parser, _| Ok(Command::While(parser.expression()?, parser.nested_body()?)),
            (Token::Name, "wrap") => |parser, _| Ok(Command::Wrap(Some(parser.expression()?), parser.nested_body()?)),
            (Token::Name, "unwrap") => |parser, _| Ok(Command::Wrap(None, parser.nested_body()?)),
            (Token::Name, "set") => |parser, _| parser.assignment(false),
            (Token::Name, "declare") => |parser, _| parser.assignment(true),
            (Token::Name, "define") => Self::obsolete_assignment,
            _ => return self.last_expression().map(|value| body.push(Command::Echo(value))),
        };
        let (word, span) = self.advance()?;
        if self.token == Token::None && word != "return" {
            body.push(Command::Echo(Expr { atom: Atom::Name(word), span, steps: Vec::new() }));
            return self.end_command();
        }
        parse(self, span).map(|command| body.push(command))
    }

    fn comment(&mut self) -> Result<()> {
        self.advance()?;
        (_, self.boundary, self.span) = self.lexer.text();
        if self.boundary == Boundary::Begin {
            let (end, begin) = (self.mark(Boundary::End), self.mark(Boundary::Begin));
            return Err(Diagnostic::syntax(format!("expected `{end}` to end the comment, found `{begin}`"), self.span));
        }
        self.resume_code()
    }

    fn last_expression(&mut self) -> Result<Expr> {
        let value = self.expression()?;
        self.end_command()?;
        Ok(value)
    }

    /// Drops the token ahead, and reads the boundary that has to follow at once.
    fn end_command(&mut self) -> Result<()> {
        let (between, boundary, span) = self.lexer.text();
        if boundary == Boundary::Begin || !between.is_empty() {
            let (end, separator) = (self.mark(Boundary::End), self.mark(Boundary::Continue));
            return Err(self.expected(&format!("`{end}` or `{separator}` after the command")));
        }
        (self.boundary, self.span) = (boundary, span);
        self.resume_code()
    }

    fn conditional(&mut self) -> Result<Command> {
        let mut arms = Vec::new();
        while arms.is_empty() || self.continues_with("elif")? {
            arms.push((self.expression()?, self.nested_body()?));
        }
        let otherwise = if self.continues_with("else")? { self.nested_body()? } else { Vec::new() };
        Ok(Command::If { arms, otherwise })
    }

    fn enumeration(&mut self) -> Result<Command> {
        let mut each = self.loop_head()?;
        each.body = self.nested_body()?;
        if self.continues_with("empty")? {
            each.empty = self.nested_body()?;
        }
        Ok(Command::For(each))
    }

    fn loop_head(&mut self) -> Result<Box<For>> {
        let first = self.name()?;
        let (key, item) = if self.skip(b',')? { (Some(first), self.name()?) } else { (None, first) };
        if !self.skip_word("in")? {
            return Err(self.expected("`in`"));
        }
        Ok(Box::new(For { key, item, source: self.expression()?, body: Vec::new(), empty: Vec::new() }))
    }

    fn obsolete_assignment(&mut self, span: Span) -> Result<Command> {
        let notice = Diagnostic::error(ErrorKind::Syntax, "`define` is obsolete: use `declare`").at(span);
        self.notices.push(notice.with_severity(Severity::Notice));
        self.assignment(false)
    }

    fn assignment(&mut self, local: bool) -> Result<Command> {
        let (mut assignment, has_value) = self.assignment_head(local)?;
        match &mut assignment.value {
            _ if !has_value => self.end_command()?,
            Assigned::Function { body, .. } => *body = self.nested_body()?,
            value if self.token == Token::Punctuation(b':') => *value = Assigned::Rendered(self.nested_body()?),
            value => *value = Assigned::Value(self.last_expression()?),
        }
        Ok(Command::Assign(assignment))
    }

    /// Reads up to the value, and says whether there is one.
    fn assignment_head(&mut self, mut local: bool) -> Result<(Box<Assignment>, bool)> {
        let (span, name, mut value) = (self.span, self.name()?, Assigned::Void);
        if self.skip(b'(')? {
            let mut parameters = Vec::new();
            while !self.skip(b')')? {
                parameters.push(self.name()?);
                self.skip(b',')?;
            }
            value = Assigned::Function { parameters, body: Vec::new() };
        }
        let has_value = self.token == Token::Name;
        if self.skip_word("as")? {
            local = true;
        } else if has_value && (local || !self.skip_word("to")?) {
            return Err(self.expected(if local { "`as`" } else { "`to`" }));
        }
        Ok((Box::new(Assignment { name, span, local, value }), has_value))
    }

    fn expression(&mut self) -> Result<Expr> {
        // The operators that wait for their right side, ever tighter, each with its left side.
        let mut waiting: Vec<(Expr, Operator, Span)> = Vec::new();
        loop {
            let operand = self.unary()?;
            if let Some(whole) = self.reduce(&mut waiting, operand)? {
                return Ok(whole);
            }
        }
    }

    /// Gives `operand` to the operators that bind it. Gives the whole expression, unless an operator follows.
    fn reduce(&mut self, waiting: &mut Vec<(Expr, Operator, Span)>, mut operand: Expr) -> Result<Option<Expr>> {
        let next = if let Token::Operator(operator) = self.token { Some(operator) } else { None };
        while let Some((mut left, operator, span)) =
            waiting.pop_if(|(_, operator, _)| next.is_none_or(|next| next.level() <= operator.level()))
        {
            left.steps.push((Step::Binary(operator, operand), span));
            operand = left;
        }
        let Some(operator) = next else { return Ok(Some(operand)) };
        waiting.push((operand, operator, self.advance()?.1));
        Ok(None)
    }

    fn unary(&mut self) -> Result<Expr> {
        let prefixes = self.prefixes()?;
        let mut operand = match self.token {
            Token::Punctuation(b'(') => self.enclosed(b')')?,
            _ => self.postfixed()?,
        };
        operand.steps.extend(prefixes.into_iter().rev());
        Ok(operand)
    }

    fn prefixes(&mut self) -> Result<Vec<(Step, Span)>> {
        let mut prefixes = Vec::new();
        loop {
            match self.token {
                Token::Punctuation(b'!') => prefixes.push((Step::Not, self.span)),
                Token::Operator(Operator::Minus) => prefixes.push((Step::Negate, self.span)),
                Token::Operator(Operator::Plus) => {}
                _ => return Ok(prefixes),
            }
            self.advance()?;
        }
    }

    /// Reads an opening bracket, an expression, and `closing`.
    fn enclosed(&mut self, closing: u8) -> Result<Expr> {
        self.open_bracket()?;
        let inner = self.expression()?;
        if !self.close_bracket(closing)? {
            return Err(self.expected(if closing == b')' { "`)`" } else { "`]`" }));
        }
        Ok(inner)
    }

    fn postfixed(&mut self) -> Result<Expr> {
        let span = self.span;
        let atom = if self.token == Token::Punctuation(b'[') { self.map()? } else { self.scalar()? };
        let mut steps = Vec::new();
        while let Token::Punctuation(b'.' | b'[' | b'(') = self.token {
            self.postfix(&mut steps, span)?;
        }
        Ok(Expr { atom, span, steps })
    }

    fn postfix(&mut self, steps: &mut Vec<(Step, Span)>, start: Span) -> Result<()> {
        let step = match self.token {
            Token::Punctuation(b'[') => Step::Index(self.enclosed(b']')?),
            Token::Punctuation(b'(') => Step::Call(self.arguments()?),
            _ => self.advance().and_then(|_| self.name()).map(Step::Field)?,
        };
        steps.push((step, Span { start: start.start, end: self.consumed }));
        Ok(())
    }

    fn scalar(&mut self) -> Result<Atom> {
        match self.token {
            Token::Number => Ok(Atom::Number(self.advance()?.0.parse().unwrap_or_default())),
            Token::String => Ok(Atom::String(self.advance()?.0)),
            Token::Name => Ok(Atom::Name(self.advance()?.0)),
            _ => Err(self.expected("an expression")),
        }
    }

    fn map(&mut self) -> Result<Atom> {
        self.open_bracket()?;
        let mut elements = Vec::new();
        while !self.close_bracket(b']')? {
            let first = self.expression()?;
            elements.push(if self.skip(b':')? { (Some(first), self.expression()?) } else { (None, first) });
            self.skip(b',')?;
        }
        Ok(Atom::Map(elements))
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.open_bracket()?;
        let mut arguments = Vec::new();
        while !self.close_bracket(b')')? {
            arguments.push(self.expression()?);
            self.skip(b',')?;
        }
        Ok(arguments)
    }

    fn open_bracket(&mut self) -> Result<()> {
        self.descend("brackets")?;
        self.advance().map(drop)
    }

    fn close_bracket(&mut self, closing: u8) -> Result<bool> {
        let closed = self.skip(closing)?;
        self.depth -= usize::from(closed);
        Ok(closed)
    }

    fn descend(&mut self, what: &str) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING { Err(nesting_exceeded(what).at(self.span)) } else { Ok(()) }
    }

    /// Moves on by a token, and gives the text and place of the one that was ahead.
    fn advance(&mut self) -> Result<(String, Span)> {
        let (token, text, span) = self.lexer.token()?;
        let passed = std::mem::replace(&mut self.text, text);
        let kept = matches!(self.token, Token::Name | Token::Number | Token::String);
        (self.token, self.consumed) = (token, self.span.end);
        Ok((if kept { passed.into_owned() } else { String::new() }, std::mem::replace(&mut self.span, span)))
    }

    fn name(&mut self) -> Result<String> {
        if self.token == Token::Name { Ok(self.advance()?.0) } else { Err(self.expected("a name")) }
    }

    fn skip(&mut self, punctuation: u8) -> Result<bool> {
        Ok(self.token == Token::Punctuation(punctuation) && self.advance().map(|_| true)?)
    }

    fn skip_word(&mut self, word: &str) -> Result<bool> {
        Ok(self.token == Token::Name && self.text == word && self.advance().map(|_| true)?)
    }

    /// Whether the last body ended in a `Continue` and `word`, which is then passed.
    fn continues_with(&mut self, word: &str) -> Result<bool> {
        Ok(self.boundary == Boundary::Continue && self.skip_word(word)?)
    }

    fn mark(&self, boundary: Boundary) -> &str {
        self.delimiters.marks.get(boundary as usize).map_or("", String::as_str)
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.token {
            Token::String => "a string".to_owned(),
            _ if self.text.is_empty() => "the end of the file".to_owned(),
            _ => format!("`{}`", self.text[..self.text.floor_char_boundary(40)].escape_debug()),
        };
        Diagnostic::syntax(format!("expected {wanted}, found {found}"), self.span)
    }

    fn unclosed(&self, opening: Span) -> Diagnostic {
        let end = self.mark(Boundary::End);
        Diagnostic::syntax(format!("expected `{end}` to close this block, found the end of the file"), opening)
    }
}
