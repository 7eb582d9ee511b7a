//! The tokens of a whole script, with its indentation as tokens too.

use lacevm_vm::{Diagnostic, Source};

use crate::lang::capy::budget::Budget;
use crate::lang::capy::lexer::{Kind, Lexer, Line, Markers, Token};

#[derive(Default)]
pub(super) struct Layout {
    pub tokens: Vec<Token>,
    /// The index of each `Indent`, in order, with that of its `Dedent`.
    indents: Vec<(u32, u32)>,
}

impl Layout {
    /// The index of the `Dedent` that closes the `Indent` at `index`.
    pub fn dedent_of(&self, index: u32) -> u32 {
        self.indents[self.indents.partition_point(|&(indent, _)| indent < index)].1
    }
}

pub(super) fn read(source: &Source, markers: &Markers, budget: &Budget) -> Result<Layout, Diagnostic> {
    let mut lexer = Lexer::new(source, markers, budget, size_of::<Token>())?;
    if source.text.starts_with("#!") {
        lexer.position = Line::at(&source.text, 0).map_or(0, |line| line.next);
    }
    let Layout { mut tokens, mut indents } = Layout::default();
    // Each open width, and its place in `indents`.
    let mut open: Vec<(usize, usize)> = Vec::new();
    loop {
        let line = lexer.upcoming();
        let (width, at) = line.map_or((0, source.text.trim_end().len()), |line| (line.width(), line.range().start));
        if lexer.brackets == 0 || line.is_none() {
            while let Some((_, pair)) = open.pop_if(|(open, _)| *open > width) {
                indents[pair].1 = tokens.len() as u32;
                lexer.push(Kind::Dedent, at..at, &mut tokens)?;
            }
            if width > open.last().map_or(0, |(open, _)| *open) {
                open.push((width, indents.len()));
                indents.push((tokens.len() as u32, 0));
                lexer.push(Kind::Indent, at..at, &mut tokens)?;
            }
        }
        if line.is_none() {
            lexer.push(Kind::End, at..at, &mut tokens)?;
            return Ok(Layout { tokens, indents });
        }
        lexer.line(&mut tokens)?;
    }
}
