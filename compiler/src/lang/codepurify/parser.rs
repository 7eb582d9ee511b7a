//! Parses a template a tag at a time, and checks that its blocks nest.
//!
//! After an error it goes on at the next tag, so that one run finds the errors of all of them.

use lacevm_vm::value::Value;
use lacevm_vm::{Diagnostic, Source, Span};

use super::lexer::Token::Punctuation;
use super::lexer::{Lexer, Token, is_name};
use super::syntax::{Atom, Expr, Keyword, Kind, Metadata, Piece, Step};
use crate::lang::chain::Comparison;
use crate::lang::cursor::{Cursor, Result};
use crate::suggest::did_you_mean;

pub(super) fn parse(source: &Source) -> std::result::Result<Vec<Piece>, Vec<Diagnostic>> {
    let mut parser = Parser { tokens: Cursor::new(source, Lexer::new(&source.text)), open: Vec::new() };
    let mut pieces = Vec::new();
    while parser.tokens.token != Token::EndOfFile {
        match parser.piece() {
            Ok(piece) => pieces.push(piece),
            Err(error) => parser.recover(error),
        }
    }
    for Open { word, span, .. } in parser.open {
        let error = Diagnostic::syntax(format!("this `{word}` is never closed"), span);
        parser.tokens.report(error.help(format!("end it with `{{|/{word}|}}`")));
    }
    parser.tokens.finish(pieces)
}

struct Parser<'s> {
    tokens: Cursor<'s, Lexer<'s>>,
    open: Vec<Open<'s>>,
}

/// A block that is not closed yet.
struct Open<'s> {
    keyword: Keyword,
    word: &'s str,
    span: Span,
    has_else: bool,
}

impl Parser<'_> {
    fn piece(&mut self) -> Result<Piece> {
        let start = self.tokens.range.start;
        let kind = match self.tokens.token {
            Token::Text => Kind::Text,
            Token::Silent => Kind::Silent,
            Token::Open => self.tag()?,
            _ => return Err(self.tokens.expected("text or a tag")),
        };
        let range = start..self.tokens.range.end;
        self.tokens.advance();
        Ok(Piece { kind, range })
    }

    fn recover(&mut self, error: Diagnostic) {
        self.tokens.report(error);
        while self.tokens.token != Token::EndOfFile && !self.tokens.skip(Token::Close) {
            self.tokens.advance();
        }
    }

    /// Reads a tag, up to its `|}`.
    fn tag(&mut self) -> Result<Kind> {
        let opening = self.tokens.advance();
        self.tokens.depth = self.open.len();
        let kind = match self.tokens.token {
            Token::Close => Err(Diagnostic::syntax("this tag is empty", opening.to(self.tokens.span()))),
            Token::Block(keyword) => self.opening(keyword),
            Token::Else => self.otherwise(),
            Punctuation(b'/') => self.closing(),
            _ => self.expression().map(Kind::Print),
        };
        match self.tokens.token {
            Token::EndOfFile | Token::Open => Err(Diagnostic::syntax("this tag is never closed", opening)
                .help("end it with `|}`, or write `{|\"{|\"|}` to print `{|`")),
            Token::Close => kind,
            _ => kind.and_then(|_| Err(self.tokens.expected("`|}`"))),
        }
    }

    fn opening(&mut self, keyword: Keyword) -> Result<Kind> {
        self.tokens.descend("blocks")?;
        let (word, span) = (self.tokens.text(), self.tokens.advance());
        self.open.push(Open { keyword, word, span, has_else: false });
        match keyword {
            Keyword::If => self.expression().map(Kind::If),
            Keyword::Unless => self.expression().map(Kind::Unless),
            Keyword::With => self.expression().map(Kind::With),
            Keyword::Loop => self.loop_head(),
            // The lexer takes those that are well formed.
            Keyword::Ignore | Keyword::Raw => Err(self.tokens.expected("`|}`")),
        }
    }

    fn loop_head(&mut self) -> Result<Kind> {
        let (starts_with_path, first) = (self.tokens.token == Token::Path, self.expression()?);
        if self.tokens.skip(Token::In) {
            let name = first.path().filter(|path| starts_with_path && !path.contains('.'));
            let name = name.ok_or_else(|| Diagnostic::syntax("expected a name before `in`", first.full_span()))?;
            return Ok(Kind::Loop(name.to_owned(), self.expression()?));
        }
        if !self.tokens.skip(Token::As) {
            return Err(self
                .tokens
                .expected("`in` or `as`")
                .help("write `loop item in items` or `loop items as item`"));
        }
        let name = self.tokens.text();
        if name.contains('.') {
            return Err(self.tokens.expected("a name"));
        }
        self.tokens.expect(Token::Path, "a name").map(|()| Kind::Loop(name.to_owned(), first))
    }

    fn otherwise(&mut self) -> Result<Kind> {
        let span = self.tokens.advance();
        if self.tokens.token == Token::Block(Keyword::If) {
            let error = Diagnostic::syntax("there is no `else if`", span.to(self.tokens.span()));
            return Err(error.help("write `{|else|}{|if ...|}`, and close both blocks"));
        }
        let Some(open) = self.open.last_mut() else {
            return Err(Diagnostic::syntax("this `else` is in no `if` or `unless`", span));
        };
        let message = match open.keyword {
            Keyword::If | Keyword::Unless if !std::mem::replace(&mut open.has_else, true) => return Ok(Kind::Else),
            Keyword::If | Keyword::Unless => format!("`{}` can have only one `else`", open.word),
            _ => format!("`{}` cannot have an `else`", open.word),
        };
        Err(Diagnostic::syntax(message, span).note("the block starts here", Some(open.span)))
    }

    fn closing(&mut self) -> Result<Kind> {
        let slash = self.tokens.advance();
        let Token::Block(keyword) = self.tokens.token else {
            self.open.pop();
            return Err(self.tokens.expected("`if`, `unless`, `loop` or `with`"));
        };
        let (word, span) = (self.tokens.text(), slash.to(self.tokens.advance()));
        let Some(innermost) = self.open.last() else {
            return Err(Diagnostic::syntax(format!("this `/{word}` closes no block"), span));
        };
        let outcome = if innermost.keyword == keyword {
            Ok(Kind::End)
        } else {
            let error = Diagnostic::syntax(format!("expected `/{}`, found `/{word}`", innermost.word), span);
            Err(error.note("the block starts here", Some(innermost.span)))
        };
        // Taking the tag for that of its own kind of block keeps one missing tag to one error.
        let closed = self.open.iter().rposition(|open| open.keyword == keyword);
        self.open.truncate(closed.unwrap_or(self.open.len() - 1));
        outcome
    }

    fn expression(&mut self) -> Result<Expr> {
        self.chain(Token::Or, Step::Or, |parser| parser.chain(Token::And, Step::And, Self::negation))
    }

    /// Reads operands with `operator` between them.
    fn chain(
        &mut self,
        operator: Token,
        step: fn(Expr) -> Step,
        operand: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let start = self.tokens.span();
        let mut value = operand(self)?;
        while self.tokens.skip(operator) {
            value.steps.push((step(operand(self)?), self.tokens.since(start)));
        }
        Ok(value)
    }

    fn negation(&mut self) -> Result<Expr> {
        self.negated(Token::Not, Self::comparison)
    }

    fn unary(&mut self) -> Result<Expr> {
        self.negated(Punctuation(b'!'), Self::primary)
    }

    /// Reads an operand after any number of `negation`.
    fn negated(&mut self, negation: Token, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let mut starts = Vec::new();
        while self.tokens.token == negation {
            starts.push(self.tokens.advance());
        }
        let mut value = operand(self)?;
        value.steps.extend(starts.into_iter().rev().map(|start| (Step::Not, self.tokens.since(start))));
        Ok(value)
    }

    fn comparison(&mut self) -> Result<Expr> {
        let start = self.tokens.span();
        let mut value = self.unary()?;
        if let Some(comparison) = self.comparator() {
            value.steps.push((Step::Compare(comparison, self.unary()?), self.tokens.since(start)));
            self.refuse_chaining()?;
        }
        Ok(value)
    }

    fn comparator(&mut self) -> Option<Comparison> {
        if let Token::Comparison(comparison) = self.tokens.token {
            self.tokens.advance();
            return Some(comparison);
        }
        let is = self.tokens.skip(Token::Is);
        is.then(|| if self.tokens.skip(Token::Not) { Comparison::NotEqual } else { Comparison::Equal })
    }

    fn refuse_chaining(&mut self) -> Result<()> {
        let span = self.tokens.span();
        match self.comparator() {
            Some(_) => Err(Diagnostic::syntax("comparisons do not chain", span).help("join them with `and`")),
            None => Ok(()),
        }
    }

    fn primary(&mut self) -> Result<Expr> {
        if self.tokens.token != Punctuation(b'(') {
            return self.atom().map(|atom| Expr::new(atom, self.tokens.advance()));
        }
        self.tokens.descend("brackets")?;
        self.tokens.advance();
        let inner = self.expression()?;
        self.tokens.depth -= 1;
        self.tokens.expect(Punctuation(b')'), "`)`").map(|()| inner)
    }

    fn atom(&self) -> Result<Atom> {
        let (text, span) = (self.tokens.text(), self.tokens.span());
        Ok(match self.tokens.token {
            Token::Path => match text.split_once('.') {
                Some((word, _)) if !is_name(word) => {
                    return Err(Diagnostic::syntax(format!("a path cannot start with the keyword `{word}`"), span));
                }
                _ => Atom::Path(text.to_owned()),
            },
            Token::Metadata => Atom::Metadata(match text {
                "@index" => Metadata::Index,
                "@first" => Metadata::First,
                "@last" => Metadata::Last,
                _ => {
                    let mut error = self.tokens.expected("`@index`, `@first` or `@last`");
                    error.help = did_you_mean(text, ["@index", "@first", "@last"]);
                    return Err(error);
                }
            }),
            Token::Number => Atom::Literal(match (text.parse::<i64>(), text.parse::<f64>()) {
                (Ok(int), _) => int.into(),
                (_, Ok(float)) if float.is_finite() => float.into(),
                _ => return Err(Diagnostic::syntax("this number is too large", span)),
            }),
            Token::String => Atom::Literal(text[1..text.len() - 1].into()),
            Token::Bool(truth) => Atom::Literal(truth.into()),
            Token::Null => Atom::Literal(Value::Null),
            Token::Undefined => Atom::Literal(Value::Undefined),
            _ => return Err(self.tokens.expected("an expression")),
        })
    }
}
