//! A script after matching, as the data that a compiled library runs on, and the builtins that read it.
//!
//! A statement is known by its number. The statements of one block have consecutive numbers, and a closer is simply the
//! statement after its opener. Each builtin here takes the script first, and most take a statement's number second.

use std::ops::Range;
use std::sync::Arc;

use super::Host;
use crate::builtins::Builtin;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::source::{Source, Span};
use crate::value::{Object, Owned, Value};

/// The number of the statement that stands for the whole script. It has a block, and nothing else.
pub const ROOT: usize = 0;

/// A matched script, and all else that differs from one run of a library to the next.
pub struct Script {
    /// The fingerprint of the library whose functions it was matched against.
    pub library: i64,
    /// The pattern of each of those functions, for messages.
    pub patterns: Arc<[String]>,
    /// Its text.
    pub source: Arc<Source>,
    /// What was matched.
    pub matches: Matches,
    /// A map whose keys override those of the initial context.
    pub overrides: Owned,
    /// The list that `(args)` gives.
    pub args: Owned,
    /// What host calls ask.
    pub host: Box<dyn Host>,
}

/// The statements of a script, and what they captured.
#[derive(Debug, Default)]
pub struct Matches {
    /// The statements, [`ROOT`] first.
    pub statements: Vec<Statement>,
    /// The captures of each statement, in the order of its pattern.
    pub captures: Vec<Capture>,
    /// What [`Content::Derived`] refers to.
    pub derived: Vec<Derived>,
    /// The texts of those, end to end.
    pub texts: String,
}

/// One use of a function.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    /// The function's number.
    pub function: u32,
    /// What its pattern matched.
    pub span: Span,
    /// The line on which it starts, from 1.
    pub line: u32,
    /// The column in characters, from 1.
    pub column: u32,
    /// How many blocks are around it.
    pub depth: u32,
    /// Where its captures start.
    pub captures: u32,
    /// The statements of its block.
    pub block: Range<u32>,
}

/// What one capture took. A long script has many, so the common ones take no more than their place in it.
#[derive(Clone, Copy, Debug)]
pub struct Capture {
    /// Where it is written.
    pub span: Span,
    /// Its text and its value.
    pub content: Content,
}

const _: () = assert!(size_of::<Capture>() == 16);

/// The text and the value of a capture.
#[derive(Clone, Copy, Debug)]
pub enum Content {
    /// Both are what is written.
    Written {
        /// Whether it is a path, which passes the check of any builtin type.
        is_path: bool,
    },
    /// The text is what is written, and this is the value.
    Int(i32),
    /// They are at this index of [`Matches::derived`].
    Derived(u32),
}

/// A capture whose text or value cannot be read off the script.
#[derive(Debug)]
pub struct Derived {
    /// Where its text is in [`Matches::texts`].
    pub text: Range<u32>,
    /// Its value, unless that is its text.
    pub value: Option<Owned>,
    /// Whether it is a path.
    pub is_path: bool,
}

/// A capture, however it is stored.
pub(super) struct Captured<'s> {
    pub span: Span,
    pub text: &'s str,
    /// Its value, unless that is its text.
    pub value: Option<Owned>,
    pub is_path: bool,
}

impl Object for Script {
    fn kind(&self) -> &'static str {
        "script"
    }
}

impl Script {
    /// The script that [`START`] has accepted.
    pub(super) fn of<'v>(value: &'v Value) -> &'v Self {
        value.downcast().expect("a library starts by checking its script")
    }
}

fn number(value: &Value) -> usize {
    let Value::Int(number) = value.resolved() else { unreachable!("the compiler passes a number") };
    *number as usize
}

pub(super) fn statement<'v>(args: &'v [Value]) -> (&'v Script, &'v Statement) {
    let script = Script::of(&args[0]);
    (script, &script.matches.statements[number(&args[1])])
}

/// The capture whose number is the third argument.
#[inline]
pub(super) fn capture<'v>(args: &'v [Value]) -> Captured<'v> {
    let (Script { matches, source, .. }, statement) = statement(args);
    let Capture { span, content } = matches.captures[statement.captures as usize + number(&args[2])];
    let written = || &source.text[source.range(span)];
    let (text, value, is_path) = match content {
        Content::Written { is_path } => (written(), None, is_path),
        Content::Int(int) => (written(), Some(i64::from(int).into()), false),
        Content::Derived(index) => {
            let Derived { text, value, is_path } = &matches.derived[index as usize];
            (&matches.texts[text.start as usize..text.end as usize], value.clone(), *is_path)
        }
    };
    Captured { span, text, value, is_path }
}

/// The script's overrides. It fails unless there is a script, matched by the library with this fingerprint.
pub static START: Builtin = Builtin::value("start", 2..=2, |_, args| {
    let problem = match args[0].downcast::<Script>() {
        Some(script) if matches!(args[1].resolved(), Value::Int(library) if *library == script.library) => {
            return Ok(script.overrides.clone());
        }
        Some(_) => "the script was matched against another library",
        None => "a Capy library needs a script to transpile",
    };
    Err(Diagnostic::error(ErrorKind::Usage, problem).help("give --input FILE, or use `Program::script`"))
})
.impure();

/// Makes errors from now on name the statement.
pub static ATTEND: Builtin = Builtin::value("attend", 2..=2, |call, args| {
    let (script, statement) = statement(args);
    call.attend((number(&args[1]) != ROOT).then_some((&script.source, statement.span)));
    Ok(Value::Undefined)
})
.impure();

/// The same, giving the statement's function from the list that is the third argument.
pub static DISPATCH: Builtin = Builtin::value("dispatch", 3..=3, |call, args| {
    let (script, statement) = statement(args);
    call.attend(Some((&script.source, statement.span)));
    Ok(args[2].item(statement.function as usize).unwrap_or_default())
})
.impure();

/// The numbers of the statements in a statement's block.
pub static BLOCK: Builtin = Builtin::value("block", 2..=2, |_, args| {
    let block = &statement(args).1.block;
    Ok(Value::range(block.start.into(), 1, block.len()))
});

/// The text of a capture.
pub static TEXT: Builtin = Builtin::text("capture_text", 3..=3, |call, args| call.write(capture(args).text));

/// The value of a capture.
pub static VALUE: Builtin = Builtin::value("capture_value", 3..=3, |call, args| {
    let Captured { text, value, .. } = capture(args);
    value.map_or_else(|| call.string(text), Ok)
});

/// The locals that tell where a statement stands, each by the name that a body knows it by.
pub static POSITIONS: [&Builtin; 4] = [&LINE, &COLUMN, &DEPTH, &TOP_LEVEL];

static LINE: Builtin = Builtin::value("line", 2..=2, |_, args| Ok(i64::from(statement(args).1.line).into()));
static COLUMN: Builtin = Builtin::value("col", 2..=2, |_, args| Ok(i64::from(statement(args).1.column).into()));
static DEPTH: Builtin = Builtin::value("depth", 2..=2, |_, args| Ok(i64::from(statement(args).1.depth).into()));
static TOP_LEVEL: Builtin = Builtin::test("top_level", 2..=2, |_, args| Ok((statement(args).1.depth == 0).into()));
