//! Lowers an object to the text of its JSON or CSV, so that keys, punctuation and escaping fold at compile time.

use std::sync::Arc;

use lacevm_vm::pipe::{Law, Processor, Rest};

use super::grammar::{Grammar, Kind, ValueId};
use super::lower::Lowering;
use crate::form::{Column, ColumnKind, Form, csv, json_string};
use crate::ir::{CALLER, Node};

/// The depth of a value in pretty JSON, or `None` in compact JSON.
type Depth = Option<usize>;

fn line_break(depth: Depth) -> String {
    depth.map_or_else(String::new, |depth| format!("\n{}", "\t".repeat(depth)))
}

/// The columns of the object that `rule` names.
pub(super) fn columns(grammar: &Grammar, rule: &str) -> Vec<Column> {
    let mut columns = Vec::new();
    if let Some(object) = grammar.walk(grammar.root, Some(rule)) {
        leaves(grammar, object, &mut Vec::new(), &mut |keys, leaf| {
            columns.push(Column::new(keys.join("."), column_kind(&grammar[leaf].kind)));
        });
    }
    columns
}

/// Visits each value that is a cell, with the keys that lead to it, in the order of rendering.
fn leaves<'a>(grammar: &'a Grammar, value: ValueId, keys: &mut Vec<&'a str>, visit: &mut dyn FnMut(&[&str], ValueId)) {
    match &grammar[value].kind {
        Kind::Object(fields) if keys.is_empty() || !fields.is_empty() => {
            for (key, field) in fields {
                keys.push(key);
                leaves(grammar, *field, keys, visit);
                keys.pop();
            }
        }
        _ => visit(keys, value),
    }
}

fn column_kind(kind: &Kind) -> ColumnKind {
    match kind {
        Kind::Null => ColumnKind::Null,
        Kind::Bool(_) => ColumnKind::Boolean,
        Kind::Number(text) if text.parse::<i64>().is_ok() => ColumnKind::Integer,
        Kind::Number(text) if text.contains(['.', 'e']) => ColumnKind::Float,
        Kind::Literal(_) | Kind::Template(_) => ColumnKind::String,
        _ => ColumnKind::Json,
    }
}

impl Lowering<'_> {
    pub(super) fn record(&mut self, object: ValueId, form: Form) -> Node {
        let Form::Csv { guard } = form else { return self.json(object, (form == Form::Plain).then_some(0)) };
        let (grammar, mut cells) = (self.grammar, Vec::new());
        leaves(grammar, object, &mut Vec::new(), &mut |_, leaf| {
            cells.push(match column_kind(&grammar[leaf].kind) {
                ColumnKind::Null => csv::Cell::Text(Node::EMPTY),
                ColumnKind::String => csv::Cell::Text(self.text(leaf)),
                _ => csv::Cell::Json(self.json(leaf, None)),
            });
        });
        csv::row(cells, guard, self.module)
    }

    fn json(&mut self, value: ValueId, depth: Depth) -> Node {
        let inner = depth.map(|depth| depth + 1);
        match &self.grammar[value].kind {
            Kind::Literal(_) | Kind::Template(_) => json_string(self.text(value)),
            Kind::Object(fields) if fields.is_empty() => Node::text("{}"),
            Kind::Object(fields) => {
                let mut parts = Vec::new();
                for (key, value) in fields {
                    parts.push(Node::Text(format!(
                        "{}{}",
                        if parts.is_empty() { "{" } else { "," },
                        line_break(inner)
                    )));
                    parts.extend([
                        json_string(Node::text(&**key)),
                        Node::text(if depth.is_some() { ": " } else { ":" }),
                    ]);
                    parts.push(self.json(*value, inner));
                }
                Node::seq(parts.into_iter().chain([Node::Text(line_break(depth) + "}")]))
            }
            Kind::Array(array) => Node::seq([Node::text("["), self.entries(&array.entries, depth), Node::text("]")]),
            _ => self.text(value),
        }
    }

    /// What stands between an array's brackets. A loop may give no entries, so commas lean toward the first entry that
    /// is no loop: those before it end with one, and those after it start with one.
    fn entries(&mut self, entries: &[ValueId], depth: Depth) -> Node {
        let inner = depth.map(|depth| depth + 1);
        let anchor = entries.iter().position(|&entry| !self.grammar.is_loop(entry));
        let list = Node::seq(entries.iter().enumerate().map(|(position, &entry)| {
            let comma = |wanted: bool| Node::text(if wanted { "," } else { "" });
            let (before, after) = (comma(Some(position) > anchor), comma(Some(position) < anchor));
            let line = |value| Node::seq([before, Node::Text(line_break(inner)), value, after]);
            match self.grammar[entry].kind {
                Kind::Loop(head, body) => {
                    let body = line(self.json(body, inner));
                    self.each(&head, body)
                }
                _ => line(self.json(entry, inner)),
            }
        }));
        match anchor {
            Some(_) => Node::seq([list, Node::Text(line_break(depth))]),
            None if entries.is_empty() => list,
            None if depth.is_none() => list.pipe(drop_first_comma(), CALLER),
            None => list.pipe(drop_first_comma(), CALLER).pipe(end_unless_empty(line_break(depth)), CALLER),
        }
    }
}

fn drop_first_comma() -> Arc<Processor> {
    let law = Law::Head(|head| Some(if head.is_empty() { Rest::Same } else { Rest::Unchanged }));
    Arc::new(Processor::new("<drop first comma>", law, |list, out| {
        out.push_str(list.strip_prefix(',').unwrap_or(list));
        Ok(())
    }))
}

fn end_unless_empty(ending: String) -> Arc<Processor> {
    Arc::new(Processor::new("<end last line>", Law::Tail(|tail| !tail.is_empty()), move |list, out| {
        out.extend([list, if list.is_empty() { "" } else { &ending }]);
        Ok(())
    }))
}
