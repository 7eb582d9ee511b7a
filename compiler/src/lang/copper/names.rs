//! Resolves names while the parser reads them.

use foldhash::HashMap;
use lacevm_vm::Span;

use super::syntax::{Atom, Block, File, Local, Name};
use crate::ir::append;

#[derive(Default)]
pub(super) struct Names<'s> {
    file: File,
    numbers: HashMap<&'s str, u32>,
    /// For each name, the local that has it here.
    visible: Vec<Option<u32>>,
    /// What to put back into `visible` as scopes close.
    hidden: Vec<(u32, Option<u32>)>,
    /// The length of `hidden` when each scope inside the file's opened.
    scopes: Vec<usize>,
}

impl<'s> Names<'s> {
    pub fn open_scope(&mut self) {
        self.scopes.push(self.hidden.len());
    }

    pub fn close_scope(&mut self) {
        for (name, local) in self.hidden.drain(self.scopes.pop().unwrap_or(0)..).rev() {
            self.visible[name as usize] = local;
        }
    }

    /// The local that has this name here.
    pub fn visible(&mut self, text: &'s str) -> Option<u32> {
        let name = self.number(text);
        self.visible[name as usize]
    }

    pub fn read(&mut self, text: &'s str) -> Atom {
        let name = self.number(text);
        self.visible[name as usize].map(Atom::Local).unwrap_or_else(|| {
            self.file.names[name as usize].read = true;
            Atom::Outer(name)
        })
    }

    /// The local that a `let` assigns to.
    pub fn assign(&mut self, text: &'s str, span: Span) -> u32 {
        if let Some(local) = self.visible(text) {
            self.file.locals[local as usize].reassigned = true;
            return local;
        }
        let local = self.declare(text, span);
        if !self.scopes.is_empty() {
            let Local { name, may_be_outer, .. } = &mut self.file.locals[local as usize];
            (*may_be_outer, self.file.names[*name as usize].assigned) = (true, true);
        }
        local
    }

    /// Adds a local to the innermost scope.
    pub fn declare(&mut self, text: &'s str, span: Span) -> u32 {
        let name = self.number(text);
        let local = append(&mut self.file.locals, Local { name, span, may_be_outer: false, reassigned: false });
        self.hidden.push((name, self.visible[name as usize].replace(local)));
        local
    }

    pub fn into_file(self, start: Span, body: Block) -> File {
        File { start, body, ..self.file }
    }

    fn number(&mut self, text: &'s str) -> u32 {
        *self.numbers.entry(text).or_insert_with(|| {
            self.visible.push(None);
            append(&mut self.file.names, Name { text: text.to_owned(), ..Name::default() })
        })
    }
}
