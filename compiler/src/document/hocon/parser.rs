//! Parses one HOCON file. Includes are read where they stand.

use std::ops::Range;

use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::{Diagnostic, ErrorKind, Source, Span};
use lasso::Spur;
use logos::{Lexer, Logos};
use smallvec::SmallVec;

use super::include::{Include, Lookup, Session};
use super::lexer::Token;
use super::syntax::{Entry, LoopHead, Substitution, Syntax, append_scalar};
use crate::document::hints::{CURLY_QUOTES, STRAIGHTEN, blame_curly_quotes};
use crate::document::strings::{Escapes, unescape};
use crate::document::text::TextBuilder;
use crate::document::{Node, Text, Value, is_number, root_is_no_object};
use crate::load::Location;

type Parsed<T> = Result<T, Diagnostic>;
type Path = SmallVec<[(Spur, Span); 2]>;

/// The entries of the root object of `source`, which lies in `folder` and is included `depth` levels down.
pub fn parse(session: &mut Session<'_>, source: &Source, folder: &Location, depth: usize) -> Parsed<Vec<Entry>> {
    let lexer = Token::lexer(&source.text);
    let mut parser = Parser { session, source, folder, lexer, token: Token::End, previous_end: 0, curly_quote: None };
    parser.advance();
    let entries = parser.root(depth).map_err(|error| blame_curly_quotes(error, source))?;
    if let Some(span) = parser.curly_quote {
        let message = "curly quotes do not quote a string, and are kept as part of the text";
        session.warn(Diagnostic::warning(ErrorKind::Syntax, message).at(span).help(STRAIGHTEN));
    }
    Ok(entries)
}

struct Parser<'a, 'l> {
    session: &'a mut Session<'l>,
    source: &'a Source,
    folder: &'a Location,
    lexer: Lexer<'a, Token>,
    token: Token,
    previous_end: usize,
    /// The first key or value that starts with one.
    curly_quote: Option<Span>,
}

impl Parser<'_, '_> {
    fn root(&mut self, depth: usize) -> Parsed<Vec<Entry>> {
        self.skip_lines();
        let entries = match self.token {
            Token::OpenBracket => return Err(root_is_no_object(self.span())),
            Token::OpenBrace => self.list(Token::CloseBrace, depth, Self::entry)?,
            _ => self.list(Token::End, depth, Self::entry)?,
        };
        self.skip_lines();
        if self.token == Token::End { Ok(entries) } else { Err(self.expected("the end of the file")) }
    }

    /// Entries between commas or line ends: from the opening bracket to `close`, or else to the end of the file.
    fn list<T>(&mut self, close: Token, depth: usize, entry: fn(&mut Self, usize) -> Parsed<T>) -> Parsed<Vec<T>> {
        let open = self.span();
        if depth >= MAX_NESTING {
            return Err(nesting_exceeded("brackets").at(open));
        }
        if close != Token::End {
            self.advance();
        }
        self.skip_lines();
        let mut entries = Vec::new();
        while self.token != close {
            if self.token == Token::End {
                return Err(Diagnostic::syntax("this bracket is never closed", open));
            }
            entries.push(entry(self, depth + 1)?);
            let line_ended = self.skip_lines();
            if self.eat(Token::Comma) {
                self.skip_lines();
            } else if !line_ended && self.token != close && self.token != Token::End {
                return Err(self.expected("`,` or a new line"));
            }
        }
        self.advance();
        Ok(entries)
    }

    fn entry(&mut self, depth: usize) -> Parsed<Entry> {
        if self.token == Token::Unquoted && self.lexer.slice() == "include" {
            let include = self.include()?;
            return self.session.include(&include, self.folder, depth).map(Entry::Include);
        }
        let (mut path, appends) = self.key(depth)?;
        let mut value = self.value(depth + path.len() - 1 + usize::from(appends))?;
        let mut appends = appends;
        while let [_, .., (key, key_span)] = path[..] {
            let span = key_span.to(self.since(self.previous_end));
            value = Syntax::Object(vec![Entry::Field { key, key_span, appends, value }], span);
            appends = false;
            path.pop();
        }
        Ok(Entry::Field { key: path[0].0, key_span: path[0].1, appends, value })
    }

    /// A key and its separator; and whether that is `+=`.
    fn key(&mut self, depth: usize) -> Parsed<(Path, bool)> {
        let start = self.lexer.span().start;
        self.note_curly_quote();
        let path = self.path("a key")?;
        let span = self.since(start);
        if depth + path.len() - 1 > MAX_NESTING {
            return Err(nesting_exceeded("keys").at(span));
        }
        let line_ended = self.skip_lines();
        let appends = self.token == Token::Append;
        match self.token {
            Token::OpenBrace => {}
            Token::Assign | Token::Append => self.advance(),
            _ if line_ended || self.token == Token::End => {
                return Err(Diagnostic::syntax("expected `=`, `:` or `{` after this key", span));
            }
            _ => return Err(self.expected("`=`, `:` or `{`")),
        }
        self.skip_lines();
        Ok((path, appends))
    }

    /// Keys joined by dots. A dot between quotes joins nothing, and whitespace counts except at the ends.
    fn path(&mut self, what: &str) -> Parsed<Path> {
        if !is_string(self.token) {
            return Err(self.expected(what));
        }
        let mut path = Path::new();
        let (mut key, mut start) = (String::new(), self.lexer.span().start);
        let mut end = start;
        loop {
            let range = self.lexer.span();
            if self.token == Token::Space {
                self.advance();
                if is_string(self.token) {
                    key.push_str(&self.source.text[range.clone()]);
                    end = range.end;
                }
                continue;
            }
            match self.token {
                Token::Quoted | Token::TripleQuoted => key.push_str(self.string()?.as_str()),
                Token::Unquoted => {
                    let mut from = range.start;
                    for dot in self.lexer.slice().match_indices('.').map(|(offset, _)| range.start + offset) {
                        key.push_str(&self.source.text[from..dot]);
                        path.push(self.segment(&key, start..dot)?);
                        key.clear();
                        (start, from) = (dot + 1, dot + 1);
                    }
                    key.push_str(&self.source.text[from..range.end]);
                }
                _ => break,
            }
            end = range.end;
            self.advance();
        }
        path.push(self.segment(&key, start..end)?);
        Ok(path)
    }

    fn segment(&mut self, key: &str, range: Range<usize>) -> Parsed<(Spur, Span)> {
        if range.is_empty() {
            let error = Diagnostic::syntax("a path has an empty part", self.source.span(range));
            return Err(error.help("put a key that holds a dot between quotes"));
        }
        Ok((self.session.keys.get_or_intern(key), self.source.span(range)))
    }

    fn value(&mut self, depth: usize) -> Parsed<Syntax> {
        if self.token == Token::Tag {
            return self.block(depth);
        }
        let start = self.lexer.span().start;
        self.note_curly_quote();
        let mut pieces = SmallVec::<[Syntax; 1]>::new();
        loop {
            pieces.push(self.piece(depth)?);
            let (span, gap) = (self.since(start), self.lexer.span());
            let spaced = self.eat(Token::Space);
            let opens = matches!(self.token, Token::OpenBrace | Token::OpenBracket | Token::OpenSubstitution);
            if !opens && !is_string(self.token) {
                return Ok(if pieces.len() == 1 { pieces.remove(0) } else { concatenate(pieces.into_vec(), span) });
            }
            if spaced {
                pieces.push(Syntax::Space(self.verbatim(gap)));
            }
        }
    }

    fn piece(&mut self, depth: usize) -> Parsed<Syntax> {
        let start = self.lexer.span().start;
        match self.token {
            Token::OpenBrace => {
                let entries = self.list(Token::CloseBrace, depth, Self::entry)?;
                Ok(Syntax::Object(entries, self.since(start)))
            }
            Token::OpenBracket => {
                let entries = self.list(Token::CloseBracket, depth, Self::value)?;
                Ok(Syntax::array(entries, self.since(start), &self.session.keys))
            }
            Token::OpenSubstitution => self.substitution(),
            _ => self.scalar(),
        }
    }

    fn scalar(&mut self) -> Parsed<Syntax> {
        let value = match (self.token, self.lexer.slice()) {
            (Token::Quoted | Token::TripleQuoted, _) => Value::String(self.string()?),
            (Token::Unquoted, "null") => Value::Null,
            (Token::Unquoted, word @ ("true" | "false")) => Value::Bool(word == "true"),
            (Token::Unquoted, word) if is_number(word) => Value::Number(word.into()),
            (Token::Unquoted, word) => Value::String(Text::verbatim(word, self.span())),
            _ => return Err(self.expected("a value")),
        };
        let span = self.span();
        self.advance();
        Ok(Syntax::Plain(Node { value, span }))
    }

    fn substitution(&mut self) -> Parsed<Syntax> {
        let (start, optional) = (self.lexer.span().start, self.lexer.slice().ends_with('?'));
        self.advance();
        self.eat(Token::Space);
        let path = self.path("a path")?.iter().map(|&(key, _)| key).collect();
        if !self.eat(Token::CloseBrace) {
            return Err(self.expected("`}`"));
        }
        Ok(Syntax::Substitution(Substitution { path, optional, span: self.since(start) }))
    }

    fn block(&mut self, depth: usize) -> Parsed<Syntax> {
        let start = self.lexer.span().start;
        if depth >= MAX_NESTING {
            return Err(nesting_exceeded("loops").at(self.span()));
        }
        let head = self.loop_head()?;
        self.advance();
        self.skip_lines();
        let body = self.value(depth + 1)?;
        self.skip_lines();
        if self.token != Token::Tag || self.tag_words() != ["endfor"] {
            return Err(self.expected("`{% endfor %}` after one value").note("the loop starts here", Some(head.span)));
        }
        self.advance();
        Ok(Syntax::Loop(head, Box::new(body), self.since(start)))
    }

    fn loop_head(&self) -> Parsed<Box<LoopHead>> {
        let span = self.span();
        let ["for", variable, "in", source] = self.tag_words()[..] else {
            return Err(Diagnostic::syntax("expected a value or `{% for NAME in SOURCE %}`", span)
                .help("any other statement belongs inside a quoted string"));
        };
        let is_name = variable.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && variable.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-');
        if !is_name || variable == "loop" {
            return Err(Diagnostic::syntax(format!("`{variable}` cannot name a loop variable"), span));
        }
        if source.split('.').any(str::is_empty) || source.contains(['|', ':', '!', '{', '}', '%']) {
            return Err(Diagnostic::syntax(format!("`{source}` cannot name the source of a loop"), span));
        }
        Ok(Box::new(LoopHead { variable: variable.into(), source: source.into(), span }))
    }

    fn tag_words(&self) -> Vec<&str> {
        let tag = self.lexer.slice();
        tag[2..tag.len() - 2].split_whitespace().collect()
    }

    fn include(&mut self) -> Parsed<Include> {
        let start = self.lexer.span().start;
        self.advance();
        self.skip_lines();
        let (opening, opening_span) = (self.unquoted_run(usize::MAX), self.since(start));
        let inner = opening.strip_prefix("required(");
        let lookup = match inner.unwrap_or(&opening) {
            "" => Some(Lookup::Nearby),
            "file(" => Some(Lookup::File),
            "classpath(" => Some(Lookup::Classpath),
            "url(" => {
                return Err(
                    Diagnostic::error(ErrorKind::Unsupported, "`url(…)` includes are not supported").at(opening_span)
                );
            }
            _ => None,
        };
        let (Some(lookup), Token::Quoted | Token::TripleQuoted) = (lookup, self.token) else {
            return Err(Diagnostic::syntax("expected a quoted file name after `include`", opening_span)
                .help("write `include \"name.conf\"`, or quote the key: `\"include\"`"));
        };
        let name = self.string()?.as_str().to_owned();
        self.advance();
        let closing = ")".repeat(opening.matches('(').count());
        if self.unquoted_run(closing.len()) != closing {
            return Err(Diagnostic::syntax(
                format!("expected this include to end with `{closing}`"),
                self.since(start),
            ));
        }
        Ok(Include { name, lookup, required: inner.is_some(), span: self.since(start) })
    }

    /// Unquoted text without the whitespace in it, until there are `enough` bytes.
    fn unquoted_run(&mut self, enough: usize) -> String {
        let mut text = String::new();
        while text.len() < enough {
            self.skip_lines();
            if self.token != Token::Unquoted {
                break;
            }
            text.push_str(self.lexer.slice());
            self.advance();
        }
        text
    }

    fn string(&self) -> Parsed<Text> {
        let Range { start, end } = self.lexer.span();
        match self.token {
            Token::TripleQuoted => unescape(self.source, start + 3..end - 3, Escapes::Raw),
            _ => unescape(self.source, start + 1..end - 1, Escapes::Json),
        }
    }

    fn verbatim(&self, range: Range<usize>) -> Node {
        let span = self.source.span(range.clone());
        Node { value: Value::String(Text::verbatim(&self.source.text[range], span)), span }
    }

    fn note_curly_quote(&mut self) {
        if self.token == Token::Unquoted && self.lexer.slice().starts_with(CURLY_QUOTES) {
            self.curly_quote.get_or_insert(self.span());
        }
    }

    fn advance(&mut self) {
        self.previous_end = self.lexer.span().end;
        self.token = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    /// Skips whitespace and comments, and tells whether a line ended.
    fn skip_lines(&mut self) -> bool {
        let mut line_ended = false;
        while matches!(self.token, Token::Space | Token::Comment | Token::Newline) {
            line_ended |= self.token == Token::Newline;
            self.advance();
        }
        line_ended
    }

    fn span(&self) -> Span {
        self.source.span(self.lexer.span())
    }

    fn since(&self, start: usize) -> Span {
        self.source.span(start..self.previous_end)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let text = self.lexer.slice();
        let error = |message: String| Diagnostic::syntax(message, self.span());
        let quote_it = "a template, or any text with punctuation, goes between double quotes";
        match self.token {
            Token::Invalid if text.starts_with('"') => {
                error("unclosed string".into()).help("close it on the same line, or put it between `\"\"\"`")
            }
            Token::Invalid if text == "{%" => error("unclosed `{%`".into()),
            Token::Invalid => error(format!("`{text}` is not allowed outside quotes")).help(quote_it),
            Token::End => error(format!("expected {what}, found the end of the file")),
            Token::Newline | Token::Comment => error(format!("expected {what}, found the end of the line")),
            Token::Quoted | Token::TripleQuoted => error(format!("expected {what}, found a string")),
            Token::Tag => error(format!("expected {what}, found a `{{% … %}}` tag")),
            Token::Assign | Token::CloseBrace => error(format!("expected {what}, found `{text}`")).help(quote_it),
            _ => error(format!("expected {what}, found `{}`", &text[..text.floor_char_boundary(40)])),
        }
    }
}

fn is_string(token: Token) -> bool {
    matches!(token, Token::Quoted | Token::TripleQuoted | Token::Unquoted)
}

/// Joins the pieces now if they are all scalars.
fn concatenate(pieces: Vec<Syntax>, span: Span) -> Syntax {
    let mut text = TextBuilder::default();
    for piece in &pieces {
        match piece {
            Syntax::Plain(node) | Syntax::Space(node) if !matches!(node.value, Value::Array(_)) => {
                append_scalar(&mut text, node);
            }
            _ => return Syntax::Concatenation(pieces, span),
        }
    }
    Syntax::Plain(Node { value: Value::String(text.finish(span)), span })
}
