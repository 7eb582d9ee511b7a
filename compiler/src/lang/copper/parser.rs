//! Parses a template by recursive descent.
//!
//! After an error it skips to the next text or keyword, so that one run finds the errors of every block of code.

use foldhash::HashSet;
use lacevm_vm::{Diagnostic, Source, Span};

use super::lexer::Token::{Keyword as Word, Punctuation};
use super::lexer::{Keyword, Lexer, Token, unquote};
use super::names::Names;
use super::syntax::{Atom, Block, Expr, File, For, If, Jump, Statement, Step};
use crate::lang::chain::Operator;
use crate::lang::cursor::{Cursor, Result};

pub(super) fn parse(source: &Source) -> std::result::Result<File, Vec<Diagnostic>> {
    let mut parser = Parser { tokens: Cursor::new(source, Lexer::new(&source.text)), names: Names::default() };
    let mut body = parser.statements();
    while parser.tokens.token != Token::EndOfFile {
        let message = format!("this `{}` belongs to no open block", parser.tokens.text());
        let error = Diagnostic::syntax(message, parser.tokens.advance());
        parser.tokens.report(error);
        body = parser.statements();
    }
    parser.tokens.finish(parser.names.into_file(source.span(0..0), body))
}

struct Parser<'s> {
    tokens: Cursor<'s, Lexer<'s>>,
    names: Names<'s>,
}

impl<'s> Parser<'s> {
    /// Reads up to a word that ends a block.
    fn statements(&mut self) -> Block {
        let (mut block, depth) = (Vec::new(), self.tokens.depth);
        while !matches!(self.tokens.token, Token::EndOfFile | Word(Keyword::End | Keyword::Else | Keyword::Elseif)) {
            match self.statement() {
                Ok(statement) => block.push(statement),
                Err(error) => self.recover(error, depth),
            }
        }
        block
    }

    fn block(&mut self) -> Block {
        self.names.open_scope();
        let block = self.statements();
        self.names.close_scope();
        block
    }

    fn recover(&mut self, error: Diagnostic, depth: usize) {
        use Keyword::{Capture, Else, Elseif, End, For, If, Let};
        // An earlier error may have made the parser lose the bracket that this one closes.
        if !(self.tokens.has_failed() && depth == self.tokens.depth && self.at_closer()) {
            self.tokens.report(error);
        }
        self.tokens.depth = depth;
        while !matches!(
            self.tokens.token,
            Token::EndOfFile | Token::Text | Word(Let | If | For | Capture | Elseif | Else | End)
        ) {
            self.tokens.advance();
        }
    }

    fn at_closer(&self) -> bool {
        matches!(self.tokens.token, Punctuation(b')' | b']' | b'}' | b','))
    }

    fn statement(&mut self) -> Result<Statement> {
        match self.tokens.token {
            Word(Keyword::Let) => self.assignment(),
            Word(Keyword::Break) => Ok(Statement::Jump(Jump::Break, self.tokens.advance())),
            Word(Keyword::Continue) => Ok(Statement::Jump(Jump::Continue, self.tokens.advance())),
            _ => self.expression().map(Statement::Expr),
        }
    }

    fn assignment(&mut self) -> Result<Statement> {
        self.tokens.advance();
        let (name, span) = self.name()?;
        self.tokens.expect(Punctuation(b'='), "`=`")?;
        let value = self.expression()?;
        Ok(Statement::Let(self.names.assign(name, span), value))
    }

    fn name(&mut self) -> Result<(&'s str, Span)> {
        let text = self.tokens.text();
        match self.tokens.token {
            Token::Name => Ok((text, self.tokens.advance())),
            Word(_) => {
                Err(Diagnostic::syntax(format!("expected a name, found the keyword `{text}`"), self.tokens.advance()))
            }
            _ => Err(self.tokens.expected("a name")),
        }
    }

    fn expression(&mut self) -> Result<Expr> {
        let start = self.tokens.span();
        let mut value = self.operand()?;
        self.operators(&mut value, start, 0)?;
        Ok(value)
    }

    fn operator_from(&self, precedence: u8) -> Option<Operator> {
        match self.tokens.token {
            Token::Operator(operator) if precedence_of(operator) >= precedence => Some(operator),
            _ => None,
        }
    }

    /// Adds the operators that bind at least as tightly as `precedence` to `left`, which begins at `start`.
    fn operators(&mut self, left: &mut Expr, start: Span, precedence: u8) -> Result<()> {
        while let Some(operator) = self.operator_from(precedence) {
            self.tokens.advance();
            let (right_start, tighter) = (self.tokens.span(), precedence_of(operator) + 1);
            let mut right = self.operand()?;
            if self.operator_from(tighter).is_some() {
                self.tokens.descend("expressions")?;
                self.operators(&mut right, right_start, tighter)?;
                self.tokens.depth -= 1;
            }
            left.steps.push((Step::Binary(operator, right), self.tokens.since(start)));
        }
        Ok(())
    }

    /// Reads a primary expression with its prefixes and postfixes.
    fn operand(&mut self) -> Result<Expr> {
        let prefixes = self.prefixes();
        let start = self.tokens.span();
        let mut value = self.primary()?;
        while let Punctuation(b'(' | b'[' | b'.') = self.tokens.token {
            self.postfix(&mut value, start)?;
        }
        self.apply_prefixes(&mut value, prefixes);
        Ok(value)
    }

    fn prefixes(&mut self) -> Vec<(Step, Span)> {
        let mut prefixes = Vec::new();
        loop {
            let step = match self.tokens.token {
                Token::Operator(Operator::Minus) => Step::Negate,
                Punctuation(b'!') => Step::Not,
                _ => return prefixes,
            };
            prefixes.push((step, self.tokens.advance()));
        }
    }

    fn apply_prefixes(&self, value: &mut Expr, prefixes: Vec<(Step, Span)>) {
        value.steps.extend(prefixes.into_iter().rev().map(|(step, start)| (step, self.tokens.since(start))));
    }

    fn postfix(&mut self, value: &mut Expr, start: Span) -> Result<()> {
        let step = match self.tokens.token {
            Punctuation(b'(') => self.arguments().map(Step::Call),
            Punctuation(b'[') => self.enclosed(b']', "`]`").map(index),
            _ => self.field(),
        };
        value.steps.push((step?, self.tokens.since(start)));
        Ok(())
    }

    fn field(&mut self) -> Result<Step> {
        self.tokens.advance();
        let (is_keyword, text) = (matches!(self.tokens.token, Word(_)), self.tokens.text());
        match self.name() {
            Ok(_) => Ok(Step::Field(text.to_owned())),
            Err(error) if is_keyword => Err(error.help(format!("write `[\"{text}\"]`"))),
            Err(error) => Err(error),
        }
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.open("brackets")?;
        let mut arguments = Vec::new();
        while self.tokens.token != Punctuation(b')') {
            arguments.push(self.expression()?);
            if !self.tokens.skip(Punctuation(b',')) {
                break;
            }
        }
        self.close(b')', "`,` or `)`").map(|()| arguments)
    }

    fn enclosed(&mut self, closing: u8, wanted: &str) -> Result<Expr> {
        self.open("brackets")?;
        let inner = self.expression()?;
        self.close(closing, wanted).map(|()| inner)
    }

    /// Passes the token that opens one more of `what`.
    fn open(&mut self, what: &str) -> Result<Span> {
        self.tokens.descend(what)?;
        Ok(self.tokens.advance())
    }

    fn close(&mut self, closing: u8, wanted: &str) -> Result<()> {
        self.tokens.expect(Punctuation(closing), wanted)?;
        self.tokens.depth -= 1;
        Ok(())
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.tokens.span();
        let read = match self.tokens.token {
            Punctuation(b'(') => return self.enclosed(b')', "`)`"),
            Punctuation(b'{') => Self::hash,
            Word(Keyword::If) => Self::conditional,
            Word(Keyword::For) => Self::iteration,
            Word(Keyword::Capture) => Self::capture,
            _ => Self::leaf,
        };
        read(self).map(|atom| Expr::new(atom, self.tokens.since(start)))
    }

    fn leaf(&mut self) -> Result<Atom> {
        let text = self.tokens.text();
        let atom = match self.tokens.token {
            Token::Text => Atom::Text(text.to_owned()),
            Token::Name => self.names.read(text),
            Token::String => Atom::String(unquote(text)),
            Token::Int => Atom::Int(text.parse().map_err(|_| {
                Diagnostic::syntax(format!("this number is larger than {}", i64::MAX), self.tokens.span())
            })?),
            Word(Keyword::True) => Atom::Bool(true),
            Word(Keyword::False) => Atom::Bool(false),
            Word(Keyword::Nil) => Atom::Nil,
            _ => return Err(self.no_expression()),
        };
        self.tokens.advance();
        Ok(atom)
    }

    fn no_expression(&self) -> Diagnostic {
        let error = self.tokens.expected("an expression");
        error.help(match self.tokens.text() {
            "=" => "there is no `<%=`: write `<% html(x) %>` to print, `let x = 1` to assign, and `==` to compare",
            ";" => "statements need nothing between them",
            _ => return self.tokens.expected("an expression"),
        })
    }

    fn hash(&mut self) -> Result<Atom> {
        self.open("brackets")?;
        let mut pairs = Vec::new();
        while if pairs.is_empty() {
            self.tokens.token != Punctuation(b'}')
        } else {
            self.tokens.skip(Punctuation(b','))
        } {
            let key = self.expression()?;
            self.tokens.expect(Punctuation(b':'), "`:`")?;
            pairs.push((key, self.expression()?));
        }
        self.check_keys(&pairs);
        self.close(b'}', "`,` or `}`").map(|()| Atom::Hash(pairs))
    }

    fn check_keys(&mut self, pairs: &[(Expr, Expr)]) {
        let mut seen = HashSet::default();
        for (key, _) in pairs {
            let message = match key.literal() {
                Some("") => "a key of a hash cannot be empty".to_owned(),
                Some(text) if !seen.insert(text) => format!("this hash already has the key {text:?}"),
                _ => continue,
            };
            self.tokens.report(Diagnostic::syntax(message, key.span));
        }
    }

    fn conditional(&mut self) -> Result<Atom> {
        let (opening, mut choice) = (self.open("blocks")?, Box::<If>::default());
        while choice.arms.is_empty() || self.tokens.skip(Word(Keyword::Elseif)) {
            choice.arms.push((self.head(), self.block()));
        }
        if self.tokens.skip(Word(Keyword::Else)) {
            choice.otherwise = self.block();
        }
        self.end("if", opening);
        Ok(Atom::If(choice))
    }

    /// Reads the expression before a block. If it is malformed, the block still has to find its `end`.
    fn head(&mut self) -> Expr {
        let depth = self.tokens.depth;
        self.expression().unwrap_or_else(|error| {
            self.recover(error, depth);
            Expr::new(Atom::Nil, self.tokens.span())
        })
    }

    fn iteration(&mut self) -> Result<Atom> {
        let opening = self.open("blocks")?;
        let variables = self.loop_variables();
        let ranger = if variables.is_empty() { Expr::new(Atom::Nil, opening) } else { self.head() };
        self.names.open_scope();
        let mut each = self.declare_loop(&variables, ranger);
        each.body = self.statements();
        self.names.close_scope();
        self.end("for", opening);
        Ok(Atom::For(each))
    }

    /// Reads up to and past `in`. Gives no variable after an error.
    fn loop_variables(&mut self) -> Vec<(&'s str, Span)> {
        let mut read = || {
            let mut variables = vec![self.name()?];
            if self.tokens.skip(Punctuation(b',')) {
                variables.push(self.name()?);
            }
            self.tokens.expect(Word(Keyword::In), "`in`").map(|()| variables)
        };
        read().unwrap_or_else(|error| {
            self.recover(error, self.tokens.depth);
            Vec::new()
        })
    }

    fn declare_loop(&mut self, variables: &[(&'s str, Span)], ranger: Expr) -> Box<For> {
        let earlier: Vec<_> = variables.iter().map(|(name, _)| self.names.visible(name)).collect();
        let locals: Vec<_> = variables.iter().map(|&(name, span)| self.names.declare(name, span)).collect();
        let clash = locals.iter().zip(earlier).find_map(|(&local, earlier)| Some((local, earlier?)));
        let (item, status) = (locals.first().copied().unwrap_or_default(), locals.get(1).copied());
        Box::new(For { item, status, clash, ranger, body: Vec::new() })
    }

    fn capture(&mut self) -> Result<Atom> {
        let opening = self.open("blocks")?;
        let block = self.block();
        self.end("capture", opening);
        Ok(Atom::Capture(block))
    }

    /// Passes the `end` of the `keyword` at `opening`, and any branches that should not be there.
    fn end(&mut self, keyword: &str, opening: Span) {
        while let Word(Keyword::Else | Keyword::Elseif) = self.tokens.token {
            let error = self.tokens.expected("`end`").note(format!("to close this `{keyword}`"), Some(opening));
            self.tokens.advance();
            self.tokens.report(error);
            self.block();
        }
        if !self.tokens.skip(Word(Keyword::End)) {
            let error = Diagnostic::syntax(format!("this `{keyword}` has no `end`"), opening);
            let help = "each `if` has its own, also in `else if`; `elseif` needs none";
            self.tokens.report(if keyword == "if" { error.help(help) } else { error });
        }
        self.tokens.depth -= 1;
    }
}

/// How tightly an operator binds.
fn precedence_of(operator: Operator) -> u8 {
    match operator {
        Operator::Or => 0,
        Operator::And => 1,
        Operator::Compare(comparison) => 2 + u8::from(comparison.orders()),
        Operator::Plus | Operator::Minus => 4,
        Operator::Times | Operator::Divide | Operator::Remainder => 5,
    }
}

/// `x["k"]` is `x.k`.
fn index(key: Expr) -> Step {
    key.literal().map(|name| Step::Field(name.to_owned())).unwrap_or(Step::Index(key))
}
