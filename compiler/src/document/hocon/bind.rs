//! Merges the fields of a document in order, and points each substitution at what it means.
//!
//! ```text
//! a = [1], a = ${a} [2], b = ${a}    =>    a0 = [1], a = Merge(a0, a0 [2]), b = Get(root, a)
//! ```

use lacevm_vm::{Diagnostic, Span};
use lasso::Spur;

use super::graph::{Expr, Graph, Id, Kind, Object, Reference, Slot};
use super::syntax::{Entry, Substitution, Syntax};
use crate::document::Node;

/// The root object.
pub const ROOT: Id = 0;

/// The graph of the root object's `entries`.
pub fn bind(entries: Vec<Entry>, span: Span) -> Result<Graph, Diagnostic> {
    let mut binder = Binder { graph: Graph::default(), path: Vec::new(), scope: 0, in_array: false };
    binder.graph.add(Expr::Object(Box::default()), span);
    binder.fill(ROOT, entries)?;
    Ok(binder.graph)
}

struct Binder {
    graph: Graph,
    /// The path of the field being defined, as far as the first array.
    path: Vec<Spur>,
    /// How much of `path` leads to the place where the current file is included.
    scope: usize,
    /// No path leads into an array, so nothing there refers to itself.
    in_array: bool,
}

impl Binder {
    fn fill(&mut self, object: Id, entries: Vec<Entry>) -> Result<(), Diagnostic> {
        for entry in entries {
            match entry {
                Entry::Include(entries) => {
                    let outer = std::mem::replace(&mut self.scope, self.path.len());
                    self.fill(object, entries)?;
                    self.scope = outer;
                }
                Entry::Field { key, key_span, appends, value } => {
                    let earlier = self.earlier(object, key, key_span);
                    let length = self.path.len();
                    self.path.extend((!self.in_array).then_some(key));
                    let value =
                        if appends { self.append(earlier, value, key_span) } else { self.define(earlier, value) }?;
                    self.path.truncate(length);
                    if let Expr::Object(object) = &mut self.graph.exprs[object] {
                        object.table.set(Slot { key, key_span, value });
                    }
                }
            }
        }
        Ok(())
    }

    /// What the field `key` of `object` is so far.
    fn earlier(&mut self, object: Id, key: Spur, span: Span) -> Option<Id> {
        let Expr::Object(object) = &self.graph.exprs[object] else { return None };
        let (own, under) = (object.table.get(key), object.under);
        own.or_else(|| Some(self.graph.add(Expr::Get(under?, key), span)))
    }

    /// What a field is once `value` follows its `earlier` definitions.
    fn define(&mut self, earlier: Option<Id>, value: Syntax) -> Result<Id, Diagnostic> {
        let (expr, span) = match value {
            Syntax::Object(entries, span) => {
                // Whatever refers to an earlier value covers it, so an object that is still on top is free to change.
                let object = earlier.filter(|&id| self.is_object(id)).unwrap_or_else(|| self.layer(earlier, span));
                return self.fill(object, entries).map(|()| object);
            }
            Syntax::Concatenation(pieces, _) if pieces.iter().any(|piece| matches!(piece, Syntax::Object(..))) => {
                return self.define_objects(earlier, pieces);
            }
            Syntax::Concatenation(..) | Syntax::Substitution(_) => {
                let over = self.delayed(earlier, value)?;
                return Ok(self.merge(earlier, over));
            }
            Syntax::Plain(node @ Node { span, .. }) => (Expr::Plain(node), span),
            Syntax::Space(node @ Node { span, .. }) => (Expr::Space(node), span),
            Syntax::Array(entries, span) => (Expr::Array(self.elements(entries)?), span),
            Syntax::Loop(head, body, span) => (Expr::Loop(head, self.element(*body)?), span),
        };
        Ok(self.graph.add(expr, span))
    }

    /// A value whose substitutions may mean the `earlier` value of its field.
    fn delayed(&mut self, earlier: Option<Id>, value: Syntax) -> Result<Id, Diagnostic> {
        match value {
            Syntax::Substitution(written) => Ok(self.reference(earlier, written, false)),
            Syntax::Concatenation(pieces, span) => {
                let pieces = pieces.into_iter().map(|piece| self.delayed(earlier, piece)).collect::<Result<_, _>>()?;
                Ok(self.graph.add(Expr::Concatenation(pieces), span))
            }
            _ => self.define(None, value),
        }
    }

    /// `a = ${b} { c = 1 }` is `a = ${b}` and then `a { c = 1 }`.
    fn define_objects(&mut self, earlier: Option<Id>, mut pieces: Vec<Syntax>) -> Result<Id, Diagnostic> {
        pieces.retain(|piece| !matches!(piece, Syntax::Space(_)));
        let repeats_field = matches!(&pieces[0], Syntax::Substitution(first) if self.path[self.scope..] == *first.path);
        if repeats_field && !self.in_array && earlier.is_some_and(|id| self.is_object(id)) {
            pieces.remove(0);
        }
        let may_look_back = pieces.iter().any(|piece| matches!(piece, Syntax::Substitution(_)));
        let mut top = earlier;
        for piece in pieces {
            top = Some(match piece {
                Syntax::Object(_, span) if may_look_back && top == earlier => {
                    let layer = self.layer(top, span);
                    self.define(Some(layer), piece)?
                }
                Syntax::Object(..) => self.define(top, piece)?,
                Syntax::Substitution(written) => {
                    let over = self.reference(earlier, written, true);
                    self.merge(top, over)
                }
                _ => {
                    let other = self.define(None, piece)?;
                    return Err(Kind::Object.clash(Kind::of(&self.graph.exprs[other]), self.graph.spans[other]));
                }
            });
        }
        Ok(top.expect("one of the pieces is an object"))
    }

    fn append(&mut self, earlier: Option<Id>, value: Syntax, key_span: Span) -> Result<Id, Diagnostic> {
        let element = self.element(value)?;
        let span = key_span.to(self.graph.spans[element]);
        let array = self.graph.add(Expr::Array(vec![element]), span);
        Ok(earlier.map_or(array, |earlier| self.graph.add(Expr::Concatenation(vec![earlier, array]), span)))
    }

    fn elements(&mut self, entries: Vec<Syntax>) -> Result<Vec<Id>, Diagnostic> {
        let mut elements = Vec::with_capacity(entries.len());
        for entry in entries {
            elements.push(self.element(entry)?);
        }
        Ok(elements)
    }

    fn element(&mut self, value: Syntax) -> Result<Id, Diagnostic> {
        let outer = std::mem::replace(&mut self.in_array, true);
        let element = self.define(None, value);
        self.in_array = outer;
        element
    }

    fn reference(&mut self, earlier: Option<Id>, written: Substitution, beside_object: bool) -> Id {
        let span = written.span;
        let scoped = [&self.path[..self.scope], &written.path].concat();
        let mut looks_back = false;
        let targets = [Some(&*scoped), (self.scope > 0).then_some(&*written.path)].map(|path| {
            let inside = path?.strip_prefix(&*self.path).filter(|_| !self.in_array);
            looks_back |= inside.is_some();
            let (start, keys) = if let Some(keys) = inside { (earlier?, keys) } else { (ROOT, path?) };
            Some(keys.iter().fold(start, |object, &key| self.graph.add(Expr::Get(object, key), span)))
        });
        self.graph.shares = true;
        self.graph.add(Expr::Reference(Box::new(Reference { written, targets, looks_back, beside_object })), span)
    }

    fn merge(&mut self, under: Option<Id>, over: Id) -> Id {
        under.map_or(over, |under| self.graph.add(Expr::Merge { under, over }, self.graph.spans[over]))
    }

    fn layer(&mut self, under: Option<Id>, span: Span) -> Id {
        let under = under.filter(|&id| !matches!(self.graph.exprs[id], Expr::Plain(_) | Expr::Array(_)));
        self.graph.add(Expr::Object(Box::new(Object { under, ..Object::default() })), span)
    }

    fn is_object(&self, id: Id) -> bool {
        matches!(self.graph.exprs[id], Expr::Object(_))
    }
}
