//! The delimiters and the escape, which a host can change.

use lacevm_vm::{Diagnostic, ErrorKind};

use super::lexer;

const LIKE_CODE: &str = "it starts like a name, number, string, operator or blank, so a command takes it in";

/// The begin, continue and end delimiters, and the escape.
#[derive(Clone, Debug)]
pub struct Delimiters {
    /// What opens a block of commands, what separates two, and what closes the block.
    pub marks: [String; 3],
    /// What makes the next character stand for itself.
    pub escape: Option<char>,
}

impl Default for Delimiters {
    fn default() -> Self {
        Self { marks: ["{", "|", "}"].map(String::from), escape: Some('\\') }
    }
}

impl Delimiters {
    /// Fails, saying why, if no template could use all three.
    pub fn validate(&self) -> Result<(), Diagnostic> {
        const ROLES: [&str; 3] = ["begin", "continue", "end"];
        for (index, mark) in self.marks.iter().enumerate() {
            let mut others = (0..3).filter(|&other| other != index).map(|other| (ROLES[other], &self.marks[other]));
            let unfinished = &mark[..mark.floor_char_boundary(mark.len().saturating_sub(1))];
            let reason = if mark.is_empty() {
                "it is empty".to_owned()
            } else if let Some((role, _)) = others.clone().find(|(_, other)| *other == mark) {
                format!("it is the same as the {role} delimiter")
            } else if let Some((role, other)) =
                others.find(|(_, other)| !other.is_empty() && unfinished.contains(*other))
            {
                format!("the {role} delimiter `{other}` inside it is always complete first")
            } else if let Some(escape) = self.escape.filter(|&escape| mark.contains(escape)) {
                format!("it holds the escape character `{escape}`")
            } else if index == 2 && lexer::starts_like_code(mark) {
                LIKE_CODE.to_owned()
            } else {
                continue;
            };
            let message = format!("the {} delimiter `{mark}` cannot work: {reason}", ROLES[index]);
            return Err(Diagnostic::error(ErrorKind::Usage, message));
        }
        Ok(())
    }

    /// Explains a syntax error by a continue delimiter that only works after a body, if there is one.
    pub(super) fn explain(&self, error: Diagnostic) -> Diagnostic {
        let [_, mark, _] = &self.marks;
        if error.kind != ErrorKind::Syntax || !lexer::starts_like_code(mark) {
            return error;
        }
        error.note(format!("the continue delimiter `{mark}` cannot work after an expression: {LIKE_CODE}"), None)
    }
}
