//! Parses a template by recursive descent, looking one token ahead.
//!
//! Where a command may end, that token is dropped, as in the original: `{1 2}` prints 1.

use lacevm_vm::{Diagnostic, ErrorKind, Severity, Source, Span};

use super::lexer::Token::Punctuation;
use super::lexer::{Boundary, Lexer, Token};
use super::syntax::{Assigned, Assignment, Atom, Body, Command, Expr, For, Step};
use super::{Delimiters, trim};
use crate::lang::Trim;
use crate::lang::chain::Operator;
use crate::lang::cursor::{Cursor, Result};

/// The commands of `source`, and remarks on it.
pub(super) fn parse(source: &Source, delimiters: &Delimiters, trim: Option<&Trim>) -> Result<(Body, Vec<Diagnostic>)> {
    let mut parser = Parser {
        tokens: Cursor::unstarted(source, Lexer::new(source, delimiters)),
        delimiters,
        trim,
        boundary: Boundary::Begin,
        boundary_span: Span::default(),
        notices: Vec::new(),
    };
    let body = parser.body()?;
    if parser.boundary != Boundary::EndOfFile {
        let found = parser.mark(parser.boundary);
        let error =
            Diagnostic::syntax(format!("expected text or the end of the file, found `{found}`"), parser.boundary_span);
        return Err(match delimiters.escape {
            Some(escape) => error.help(format!("write `{escape}{found}` to print it")),
            None => error,
        });
    }
    Ok((body, parser.notices))
}

struct Parser<'s> {
    /// The tokens of code. Reading text from their lexer drops the one that is ahead.
    tokens: Cursor<'s, Lexer<'s>>,
    delimiters: &'s Delimiters,
    trim: Option<&'s Trim>,
    /// What ended the last text. After a `Continue`, the token ahead is the one that follows it.
    boundary: Boundary,
    boundary_span: Span,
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
            let opening = self.boundary_span;
            self.tokens.advance();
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
        (text, self.boundary, self.boundary_span) = self.tokens.lexer.text();
        if !text.is_empty() {
            body.push(Command::Text(trim::apply(self.trim, &text).into_owned()));
        }
    }

    /// Reads a `:` and the body after it.
    fn nested_body(&mut self) -> Result<Body> {
        if self.tokens.token != Punctuation(b':') {
            return Err(self.tokens.expected("`:` and a body"));
        }
        self.tokens.descend("commands")?;
        let body = self.body()?;
        self.tokens.depth -= 1;
        self.resume_code();
        Ok(body)
    }

    fn resume_code(&mut self) {
        if self.boundary == Boundary::Continue {
            self.tokens.advance();
        }
    }

    /// Reads one command and the boundary after it.
    fn command(&mut self, body: &mut Body) -> Result<()> {
        let parse: fn(&mut Self, Span) -> Result<Command> = match (self.tokens.token, self.tokens.text()) {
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
        let (word, span) = (self.tokens.text(), self.tokens.advance());
        if matches!(self.tokens.token, Token::None | Token::EndOfFile) && word != "return" {
            body.push(Command::Echo(Expr::new(Atom::Name(word.to_owned()), span)));
            return self.end_command();
        }
        parse(self, span).map(|command| body.push(command))
    }

    fn comment(&mut self) -> Result<()> {
        self.tokens.advance();
        self.text_after_command()?;
        if self.boundary == Boundary::Begin {
            let (end, begin) = (self.mark(Boundary::End), self.mark(Boundary::Begin));
            return Err(Diagnostic::syntax(
                format!("expected `{end}` to end the comment, found `{begin}`"),
                self.boundary_span,
            ));
        }
        self.resume_code();
        Ok(())
    }

    fn last_expression(&mut self) -> Result<Expr> {
        let value = self.expression()?;
        self.end_command()?;
        Ok(value)
    }

    /// Drops the token ahead, and reads the boundary that has to follow at once.
    fn end_command(&mut self) -> Result<()> {
        if self.text_after_command()? || self.boundary == Boundary::Begin {
            let (end, separator) = (self.mark(Boundary::End), self.mark(Boundary::Continue));
            return Err(self.tokens.expected(&format!("`{end}` or `{separator}` after the command")));
        }
        self.resume_code();
        Ok(())
    }

    /// Drops the token ahead and the text up to the next boundary, and says whether there was any such text.
    fn text_after_command(&mut self) -> Result<bool> {
        if let Token::UnclosedString(_) = self.tokens.token {
            return Err(self.tokens.expected("a string"));
        }
        let text;
        (text, self.boundary, self.boundary_span) = self.tokens.lexer.text();
        Ok(!text.is_empty())
    }

    fn conditional(&mut self) -> Result<Command> {
        let mut arms = Vec::new();
        while arms.is_empty() || self.continues_with("elif") {
            arms.push((self.expression()?, self.nested_body()?));
        }
        let otherwise = if self.continues_with("else") { self.nested_body()? } else { Vec::new() };
        Ok(Command::If { arms, otherwise })
    }

    fn enumeration(&mut self) -> Result<Command> {
        let mut each = self.loop_head()?;
        each.body = self.nested_body()?;
        if self.continues_with("empty") {
            each.empty = self.nested_body()?;
        }
        Ok(Command::For(each))
    }

    fn loop_head(&mut self) -> Result<Box<For>> {
        let first = self.name()?;
        let (key, item) = if self.tokens.skip(Punctuation(b',')) { (Some(first), self.name()?) } else { (None, first) };
        if !self.skip_word("in") {
            return Err(self.tokens.expected("`in`"));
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
            value if self.tokens.token == Punctuation(b':') => *value = Assigned::Rendered(self.nested_body()?),
            value => *value = Assigned::Value(self.last_expression()?),
        }
        Ok(Command::Assign(assignment))
    }

    /// Reads up to the value, and says whether there is one.
    fn assignment_head(&mut self, mut local: bool) -> Result<(Box<Assignment>, bool)> {
        let (span, name, mut value) = (self.tokens.span(), self.name()?, Assigned::Void);
        if self.tokens.skip(Punctuation(b'(')) {
            let mut parameters = Vec::new();
            while !self.tokens.skip(Punctuation(b')')) {
                parameters.push(self.name()?);
                self.tokens.skip(Punctuation(b','));
            }
            value = Assigned::Function { parameters, body: Vec::new() };
        }
        let has_value = self.tokens.token == Token::Name;
        if self.skip_word("as") {
            local = true;
        } else if has_value && (local || !self.skip_word("to")) {
            return Err(self.tokens.expected(if local { "`as`" } else { "`to`" }));
        }
        Ok((Box::new(Assignment { name, span, local, value }), has_value))
    }

    fn expression(&mut self) -> Result<Expr> {
        // The operators that wait for their right side, ever tighter, each with its left side.
        let mut waiting: Vec<(Expr, Operator, Span)> = Vec::new();
        loop {
            let operand = self.unary()?;
            if let Some(whole) = self.reduce(&mut waiting, operand) {
                return Ok(whole);
            }
        }
    }

    /// Gives `operand` to the operators that bind it. Gives the whole expression, unless an operator follows.
    fn reduce(&mut self, waiting: &mut Vec<(Expr, Operator, Span)>, mut operand: Expr) -> Option<Expr> {
        let next = if let Token::Operator(operator) = self.tokens.token { Some(operator) } else { None };
        while let Some((mut left, operator, span)) =
            waiting.pop_if(|(_, operator, _)| next.is_none_or(|next| precedence_of(next) <= precedence_of(*operator)))
        {
            left.steps.push((Step::Binary(operator, operand), span));
            operand = left;
        }
        let Some(operator) = next else { return Some(operand) };
        waiting.push((operand, operator, self.tokens.advance()));
        None
    }

    fn unary(&mut self) -> Result<Expr> {
        let prefixes = self.prefixes();
        let mut operand = match self.tokens.token {
            Punctuation(b'(') => self.enclosed(b')')?,
            _ => self.postfixed()?,
        };
        operand.steps.extend(prefixes.into_iter().rev());
        Ok(operand)
    }

    fn prefixes(&mut self) -> Vec<(Step, Span)> {
        let mut prefixes = Vec::new();
        loop {
            match self.tokens.token {
                Punctuation(b'!') => prefixes.push((Step::Not, self.tokens.span())),
                Token::Operator(Operator::Minus) => prefixes.push((Step::Negate, self.tokens.span())),
                Token::Operator(Operator::Plus) => {}
                _ => return prefixes,
            }
            self.tokens.advance();
        }
    }

    /// Reads an opening bracket, an expression, and `closing`.
    fn enclosed(&mut self, closing: u8) -> Result<Expr> {
        self.open_bracket()?;
        let inner = self.expression()?;
        if !self.close_bracket(closing) {
            return Err(self.tokens.expected(if closing == b')' { "`)`" } else { "`]`" }));
        }
        Ok(inner)
    }

    fn postfixed(&mut self) -> Result<Expr> {
        let span = self.tokens.span();
        let atom = if self.tokens.token == Punctuation(b'[') { self.map()? } else { self.scalar()? };
        let mut steps = Vec::new();
        while let Punctuation(b'.' | b'[' | b'(') = self.tokens.token {
            self.postfix(&mut steps, span)?;
        }
        Ok(Expr { atom, span, steps })
    }

    fn postfix(&mut self, steps: &mut Vec<(Step, Span)>, start: Span) -> Result<()> {
        let step = match self.tokens.token {
            Punctuation(b'[') => Step::Index(self.enclosed(b']')?),
            Punctuation(b'(') => Step::Call(self.arguments()?),
            _ => {
                self.tokens.advance();
                Step::Field(self.name()?)
            }
        };
        steps.push((step, self.tokens.since(start)));
        Ok(())
    }

    fn scalar(&mut self) -> Result<Atom> {
        let text = self.tokens.text();
        let atom = match self.tokens.token {
            Token::Number => Atom::Number(text.parse().unwrap_or_default()),
            Token::String => Atom::String(self.tokens.lexer.unquote(text)),
            Token::Name => Atom::Name(text.to_owned()),
            _ => return Err(self.tokens.expected("an expression")),
        };
        self.tokens.advance();
        Ok(atom)
    }

    fn map(&mut self) -> Result<Atom> {
        self.open_bracket()?;
        let mut elements = Vec::new();
        while !self.close_bracket(b']') {
            let first = self.expression()?;
            elements.push(if self.tokens.skip(Punctuation(b':')) {
                (Some(first), self.expression()?)
            } else {
                (None, first)
            });
            self.tokens.skip(Punctuation(b','));
        }
        Ok(Atom::Map(elements))
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.open_bracket()?;
        let mut arguments = Vec::new();
        while !self.close_bracket(b')') {
            arguments.push(self.expression()?);
            self.tokens.skip(Punctuation(b','));
        }
        Ok(arguments)
    }

    fn open_bracket(&mut self) -> Result<()> {
        self.tokens.descend("brackets")?;
        self.tokens.advance();
        Ok(())
    }

    fn close_bracket(&mut self, closing: u8) -> bool {
        let closed = self.tokens.skip(Punctuation(closing));
        self.tokens.depth -= usize::from(closed);
        closed
    }

    fn name(&mut self) -> Result<String> {
        let text = self.tokens.text();
        self.tokens.expect(Token::Name, "a name").map(|()| text.to_owned())
    }

    fn skip_word(&mut self, word: &str) -> bool {
        self.tokens.text() == word && self.tokens.skip(Token::Name)
    }

    /// Whether the last body ended in a `Continue` and `word`, which is then passed.
    fn continues_with(&mut self, word: &str) -> bool {
        self.boundary == Boundary::Continue && self.skip_word(word)
    }

    fn mark(&self, boundary: Boundary) -> &str {
        self.delimiters.marks.get(boundary as usize).map_or("", String::as_str)
    }

    fn unclosed(&self, opening: Span) -> Diagnostic {
        let end = self.mark(Boundary::End);
        Diagnostic::syntax(format!("expected `{end}` to close this block, found the end of the file"), opening)
    }
}

/// How tightly an operator binds.
fn precedence_of(operator: Operator) -> u8 {
    match operator {
        Operator::And | Operator::Or => 0,
        Operator::Compare(_) => 1,
        Operator::Plus | Operator::Minus => 2,
        Operator::Times | Operator::Divide | Operator::Remainder => 3,
    }
}
