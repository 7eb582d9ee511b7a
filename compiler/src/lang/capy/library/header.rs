//! The lines at the top of a function, which say what it matches.

use lacevm_vm::{Diagnostic, Span};

use super::Reader;
use super::words::{self, Word, misused, texts};
use crate::lang::capy::lexer::BLANKS;
use crate::lang::capy::not_supported;

pub(super) const HEADERS: [&str; 7] =
    ["arg", "bare", "priority", "description", "block_closer", "block_dedent", "block_open"];

pub(super) const LATER_HEADERS: [&str; 6] = [
    "block_verbatim",
    "block_sections",
    "block_close_seq",
    "block_continue",
    "when_followed_by",
    "when_not_followed_by",
];

const CAPTURE_USAGE: &str = "arg capture NAME [TYPE] [default VALUE] [\"DOC\"]";

#[derive(Default)]
pub struct Header {
    pub arguments: Vec<Argument>,
    pub is_bare: bool,
    pub priority: i64,
    pub nesting: Option<Nesting>,
}

/// A word, kept with its place for when it turns out to be wrong.
#[derive(Clone, Debug)]
pub struct Named {
    pub text: String,
    pub span: Span,
}

pub enum Argument {
    Literal(Named),
    Capture {
        name: Named,
        kind: Option<Named>,
        /// Whether `kind` is the last word and quoted, and so documents the capture unless it names a type.
        may_be_doc: bool,
        default: Option<Named>,
    },
}

/// The way in which a function takes a block.
pub enum Nesting {
    Closer(Named),
    Dedent,
    Delimited(Named, Named),
}

impl From<&Word<'_>> for Named {
    fn from(word: &Word) -> Self {
        Self { text: word.text.clone().into_owned(), span: word.span }
    }
}

impl Reader<'_> {
    pub(super) fn header(&mut self) -> Result<Header, Diagnostic> {
        let mut header = Header::default();
        while let Some(line) = self.lexer.upcoming()
            && let Some(first) = line.text.split(|next| BLANKS.contains(&next) || next == '#').next()
            && !line.indentation.is_empty()
            && (HEADERS.contains(&first) || LATER_HEADERS.contains(&first))
        {
            let outcome = words::read(&mut self.lexer, line).and_then(|words| header.read(&words));
            self.note(outcome)?;
        }
        Ok(header)
    }
}

impl Header {
    fn read(&mut self, words: &[Word]) -> Result<(), Diagnostic> {
        match texts(words)[..] {
            ["arg", "literal", text] | ["arg", "literal", text, _] if !text.is_empty() => {
                return self.add(Argument::Literal(Named::from(&words[2])), words);
            }
            ["arg", "capture", _, ..] => return self.add(capture(words)?, words),
            ["bare"] => self.is_bare = true,
            ["priority", number] if let Ok(priority) = number.parse() => self.priority = priority,
            ["description", _, ..] => {}
            ["block_closer", _] => return self.nest(Nesting::Closer(Named::from(&words[1])), words),
            ["block_dedent"] => return self.nest(Nesting::Dedent, words),
            ["block_open", open, "close", close] if !open.is_empty() && !close.is_empty() => {
                return self.nest(Nesting::Delimited(Named::from(&words[1]), Named::from(&words[3])), words);
            }
            ["arg", "literal", ..] => return Err(misused(words, "arg literal TEXT [\"DOC\"]")),
            ["arg", ..] => return Err(misused(words, CAPTURE_USAGE).help("or `arg literal TEXT`")),
            ["priority", ..] => return Err(misused(words, "priority INTEGER")),
            ["description"] => return Err(misused(words, "description TEXT")),
            ["block_closer", ..] => return Err(misused(words, "block_closer FUNCTION")),
            ["block_open", ..] => return Err(misused(words, "block_open OPEN close CLOSE")),
            [alone @ ("bare" | "block_dedent"), ..] => return Err(misused(words, alone)),
            _ => return Err(not_supported(&format!("the header `{}`", words[0].text), words[0].span)),
        }
        Ok(())
    }

    fn add(&mut self, argument: Argument, words: &[Word]) -> Result<(), Diagnostic> {
        let is_optional = |argument: &Argument| matches!(argument, Argument::Capture { default: Some(_), .. });
        if self.arguments.last().is_some_and(is_optional) && !is_optional(&argument) {
            let message = "only captures with a default may follow one that has a default";
            return Err(Diagnostic::syntax(message, words[2].span));
        }
        self.arguments.push(argument);
        Ok(())
    }

    fn nest(&mut self, nesting: Nesting, words: &[Word]) -> Result<(), Diagnostic> {
        match self.nesting.replace(nesting) {
            Some(_) => Err(Diagnostic::syntax("a function takes at most one block", words[0].span)),
            None => Ok(()),
        }
    }
}

fn capture(words: &[Word]) -> Result<Argument, Diagnostic> {
    let is = |word: &Word, keyword| word.text == keyword && !word.is_quoted;
    let (kind, rest) = match &words[3..] {
        [first, rest @ ..] if !is(first, "default") => (Some(first), rest),
        rest => (None, rest),
    };
    if let Some(word) = kind.filter(|kind| !kind.is_quoted && kind.text.ends_with(['*', '+'])) {
        return Err(not_supported(&format!("the repeated capture `{}`", word.text), word.span));
    }
    let (default, after) = match rest {
        [keyword, value, after @ ..] if is(keyword, "default") => (Some(Named::from(value)), after),
        _ => (None, rest),
    };
    match after {
        [word, ..] if ["*", "+", "sep", "join"].into_iter().any(|keyword| is(word, keyword)) => {
            Err(not_supported(&format!("`{}` in a capture", word.text), word.span))
        }
        [_, _, ..] => Err(misused(words, CAPTURE_USAGE)),
        [word] if is(word, "default") => Err(misused(words, CAPTURE_USAGE)),
        _ => {
            let may_be_doc = rest.is_empty() && kind.is_some_and(|kind| kind.is_quoted);
            Ok(Argument::Capture { name: Named::from(&words[2]), kind: kind.map(Named::from), may_be_doc, default })
        }
    }
}
