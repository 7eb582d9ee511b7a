//! The syntax inside a grammar's strings: `{name | pipe}`, `{% alias:name %}` and `{% for v in source %}`.

use std::ops::Range;
use std::sync::Arc;

use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::pipe::Processor;
use lacevm_vm::{Diagnostic, ErrorKind, Span, Symbol};
use logos::Logos;
use smallvec::SmallVec;

use crate::document::Text;
use crate::ir::Names;
use crate::processors::Processors;

#[derive(Debug)]
pub(super) enum Part {
    Text(String),
    Read(Reference),
    Bind(Box<Bind>),
    Loop(LoopHead, Vec<Part>),
}

/// `name`, `name!`, or either with pipes.
#[derive(Debug)]
pub(super) struct Reference {
    pub(super) name: Symbol,
    pub(super) unique: bool,
    pub(super) span: Span,
    pub(super) pipes: SmallVec<[(Arc<Processor>, Span); 1]>,
}

#[derive(Debug)]
pub(super) struct Bind {
    pub(super) alias: Symbol,
    pub(super) span: Span,
    pub(super) overwrite: bool,
    pub(super) source: Reference,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LoopHead {
    pub(super) variable: Symbol,
    pub(super) source: Symbol,
    pub(super) span: Span,
}

/// Visits each part, and the parts of each loop's body.
pub(super) fn walk<'a>(parts: &'a [Part], visit: &mut impl FnMut(&'a Part)) {
    for part in parts {
        visit(part);
        if let Part::Loop(_, body) = part {
            walk(body, visit);
        }
    }
}

/// Whether `{% for variable in source %}` may have these names.
pub(super) fn is_loop_head(variable: &str, source: &str) -> bool {
    variable != "loop"
        && variable.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && variable.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
        && source.split('.').all(|segment| !segment.is_empty() && !segment.contains(['|', ':', '!', '{', '}', '%']))
}

pub(super) fn invalid(what: &str, span: Span) -> Diagnostic {
    Diagnostic::syntax(format!("invalid template expression: {what}"), span)
}

#[derive(Logos, Clone, Copy, Debug)]
enum Token {
    #[regex(r"[^{}\\]+")]
    #[token("\\")]
    Text,
    #[regex(r"\\[{}]")]
    EscapedBrace,
    #[token("{")]
    OpenExpression,
    #[token("{%")]
    OpenStatement,
    #[token("}")]
    Close,
}

/// Parses one string. It goes on after a bad tag, so that all of them are reported.
pub(super) struct Parser<'a> {
    pub(super) text: &'a Text,
    pub(super) names: &'a mut Names,
    pub(super) processors: &'a Processors,
    pub(super) errors: &'a mut Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    pub(super) fn parse(mut self) -> Vec<Part> {
        let mut parts = Vec::new();
        // Each open loop, which has no head if that was malformed, with the parts before it.
        let mut open: Vec<(Option<LoopHead>, Vec<Part>)> = Vec::new();
        let mut lexer = Token::lexer(self.text.as_str());
        while let Some(token) = lexer.next() {
            let closer = match token.unwrap_or(Token::Text) {
                Token::OpenExpression => "}",
                Token::OpenStatement => "%}",
                Token::Close => {
                    self.brace_error("unmatched `}`", lexer.span());
                    continue;
                }
                literal => {
                    let text = &lexer.slice()[usize::from(matches!(literal, Token::EscapedBrace))..];
                    match parts.last_mut() {
                        Some(Part::Text(before)) => before.push_str(text),
                        _ => parts.push(Part::Text(text.to_owned())),
                    }
                    continue;
                }
            };
            let rest = lexer.remainder();
            // A character is found much sooner than a string of one.
            let Some((inside, _)) = (if closer == "}" { rest.split_once('}') } else { rest.split_once(closer) }) else {
                self.brace_error(&format!("unclosed `{}`", lexer.slice()), lexer.span());
                return parts;
            };
            lexer.bump(inside.len() + closer.len());
            let (tag, span) = (inside.trim(), self.text.span(lexer.span()));
            if closer == "}" {
                parts.extend(self.checked(tag, span, Self::expression));
            } else if tag.starts_with("for ") {
                if open.len() == MAX_NESTING {
                    self.errors.push(nesting_exceeded("loops").at(span));
                    return parts;
                }
                open.push((self.checked(tag, span, Self::loop_head), std::mem::take(&mut parts)));
            } else if tag == "endfor"
                && let Some((head, before)) = open.pop()
            {
                let body = std::mem::replace(&mut parts, before);
                parts.extend(head.map(|head| Part::Loop(head, body)));
            } else {
                parts.extend(self.checked(tag, span, Self::bind));
            }
        }
        let unclosed = open.into_iter().filter_map(|(head, _)| head);
        self.errors.extend(unclosed.map(|head| invalid("missing endfor for template loop", head.span)));
        parts.shrink_to_fit();
        parts
    }

    fn brace_error(&mut self, what: &str, range: Range<usize>) {
        let help = r#"a literal brace is \{ or \}, written "\\{" or "\\}" in a quoted string"#;
        self.errors.push(invalid(what, self.text.span(range)).help(help));
    }

    fn checked<T>(&mut self, tag: &'a str, span: Span, parse: fn(&mut Self, &'a str) -> Option<T>) -> Option<T> {
        let parsed = parse(self, tag);
        if parsed.is_none() {
            self.errors.push(invalid(if tag.is_empty() { "empty tag" } else { tag }, span));
        }
        parsed
    }

    /// The place of `slice`, which is a part of the string.
    fn span_of(&self, slice: &str) -> Span {
        let start = slice.as_ptr().addr() - self.text.as_str().as_ptr().addr();
        self.text.span(start..start + slice.len())
    }

    fn expression(&mut self, tag: &'a str) -> Option<Part> {
        let mut stages = tag.split('|').map(str::trim);
        let name = stages.next().filter(|name| !name.contains(':'))?;
        self.reference(name, stages).map(Part::Read)
    }

    fn bind(&mut self, tag: &'a str) -> Option<Part> {
        let mut stages = tag.split('|').map(str::trim);
        let head = stages.next()?;
        let overwrite = head.contains(":=");
        let (alias, source) = head.split_once(if overwrite { ":=" } else { ":" })?;
        let alias = Some(alias.trim()).filter(|alias| !alias.is_empty())?;
        let source = self.reference(source.trim(), stages)?;
        Some(Part::Bind(Box::new(Bind {
            alias: self.names.get_or_intern(alias),
            span: self.span_of(alias),
            overwrite,
            source,
        })))
    }

    fn loop_head(&mut self, tag: &'a str) -> Option<LoopHead> {
        let words: SmallVec<[&str; 5]> = tag.split_whitespace().take(5).collect();
        let ["for", variable, "in", source] = words[..] else { return None };
        is_loop_head(variable, source).then(|| LoopHead {
            variable: self.names.get_or_intern(variable),
            source: self.names.get_or_intern(source),
            span: self.span_of(source),
        })
    }

    fn reference(&mut self, written: &'a str, stages: impl Iterator<Item = &'a str>) -> Option<Reference> {
        let unique = written.strip_suffix('!').map(str::trim_end);
        let name = Some(unique.unwrap_or(written)).filter(|name| !name.is_empty())?;
        let mut pipes = SmallVec::new();
        for (count, stage) in stages.enumerate() {
            let span = self.span_of(stage);
            match self.processors.get(stage) {
                _ if count == MAX_NESTING => {
                    self.errors.push(nesting_exceeded("pipes").at(span));
                    break;
                }
                Some(processor) => pipes.push((processor, span)),
                None if stage.is_empty() => return None,
                None => self.errors.push(self.unknown_processor(stage).at(span)),
            }
        }
        Some(Reference {
            name: self.names.get_or_intern(name),
            unique: unique.is_some(),
            span: self.span_of(written),
            pipes,
        })
    }

    fn unknown_processor(&self, name: &str) -> Diagnostic {
        let mut error = Diagnostic::error(ErrorKind::UnknownProcessor, format!("unknown processor: {name}"));
        error.help = crate::suggest::did_you_mean(name, self.processors.names());
        error
    }
}
