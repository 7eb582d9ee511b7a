//! Writes out the graph as a tree. Shared values are copied, so the tree is measured first, on the graph, and one that
//! would be too large or too deep is refused before any of it is made.

use lacevm_vm::Diagnostic;
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};

use super::bind::ROOT;
use super::graph::{Expr, Id, Kind};
use super::resolve::Resolver;
use super::syntax::{Keys, append_scalar};
use crate::document::text::TextBuilder;
use crate::document::{Field, Loop, Node, Value};

/// The bytes that a node takes, with its allocation but without its text.
const NODE: usize = size_of::<Node>() + 16;

/// What any part of a rope is charged, so that doubling an empty one ends too.
const PART: usize = 12;

/// The tree of the root object.
pub fn build(resolver: Resolver<'_>) -> Result<Node, Diagnostic> {
    let mut builder = Builder { resolver, measures: Vec::new() };
    builder.resolver.force(ROOT)?;
    builder.measure(ROOT, ROOT, 0)?;
    Ok(builder.node(ROOT)?.expect("the root is an object"))
}

/// What an expression adds to the tree when it is used once.
pub fn written_weight(expr: &Expr, keys: &Keys) -> usize {
    match expr {
        Expr::Plain(node) | Expr::Space(node) => Size::of(node).weight + PART,
        Expr::Object(object) => NODE + object.table.slots.iter().map(|slot| NODE + keys[slot.key].len()).sum::<usize>(),
        _ => NODE + PART,
    }
}

/// The least that a value adds to a rope.
pub fn rope_weight(value: &Expr) -> usize {
    PART + match value {
        Expr::Plain(node) | Expr::Space(node) => match &node.value {
            Value::Array(entries) => entries.len() * NODE,
            _ => Size::of(node).weight - NODE,
        },
        Expr::Array(entries) => entries.len() * NODE,
        Expr::Rope { weight, .. } => *weight,
        _ => 0,
    }
}

#[derive(Clone, Copy)]
struct Size {
    weight: usize,
    /// The levels of arrays, objects and loops.
    height: usize,
}

impl Size {
    const EMPTY_CONTAINER: Size = Size { weight: NODE, height: 1 };

    fn of(node: &Node) -> Size {
        let scalar = |bytes| Size { weight: NODE + bytes, height: 0 };
        match &node.value {
            Value::String(text) => scalar(text.weight()),
            Value::Number(number) => scalar(number.len()),
            Value::Array(entries) => entries.iter().map(Size::of).fold(Self::EMPTY_CONTAINER, Size::holding),
            Value::Object(fields) => fields.iter().fold(Self::EMPTY_CONTAINER, |size, field| {
                Size { weight: size.weight + NODE + field.key.len(), ..size }.holding(Size::of(&field.node))
            }),
            _ => scalar(0),
        }
    }

    fn holding(self, child: Size) -> Size {
        Size { weight: self.weight.saturating_add(child.weight), height: self.height.max(child.height + 1) }
    }
}

#[derive(Clone, Copy)]
enum Measure {
    Unknown,
    Open,
    Known(Size),
}

struct Builder<'a> {
    resolver: Resolver<'a>,
    measures: Vec<Measure>,
}

impl Builder<'_> {
    /// Evaluates all of `value`, which the expression `used` puts `depth` levels down.
    fn measure(&mut self, value: Id, used: Id, depth: usize) -> Result<Size, Diagnostic> {
        let span = self.resolver.graph.spans[used];
        self.measures.resize(self.resolver.graph.exprs.len(), Measure::Unknown);
        let size = match self.measures[value] {
            Measure::Known(size) => size,
            Measure::Open => return Err(self.resolver.contains_itself(used)),
            Measure::Unknown if depth > MAX_NESTING => return Err(nesting_exceeded("values").at(span)),
            Measure::Unknown => {
                self.measures[value] = Measure::Open;
                self.measure_afresh(value, depth)?
            }
        };
        self.measures[value] = Measure::Known(size);
        if depth + size.height > MAX_NESTING { Err(nesting_exceeded("values").at(span)) } else { Ok(size) }
    }

    fn measure_afresh(&mut self, value: Id, depth: usize) -> Result<Size, Diagnostic> {
        let mut size = Size::EMPTY_CONTAINER;
        let children = match &self.resolver.graph.exprs[value] {
            Expr::Plain(node) => return Ok(Size::of(node)),
            Expr::Rope { kind: Kind::String, weight, .. } => return Ok(Size { weight: NODE + weight, height: 0 }),
            Expr::Rope { .. } => {
                let mut joints = 0;
                for part in self.strands(value, &mut joints) {
                    let part = self.measure(part, part, depth)?;
                    size = Size { weight: size.weight + (part.weight - NODE), height: size.height.max(part.height) };
                    self.resolver.afford(size.weight, self.resolver.graph.spans[value])?;
                }
                return Ok(Size { weight: size.weight + joints * PART, ..size });
            }
            Expr::Array(entries) => entries.clone(),
            Expr::Loop(_, body) => vec![*body],
            _ => {
                let slots = self.resolver.slots(value);
                size.weight += slots.iter().map(|slot| NODE + self.resolver.keys[slot.key].len()).sum::<usize>();
                slots.iter().map(|slot| slot.value).collect()
            }
        };
        // Evaluating is cheaper than measuring, and most values that are too large fail there.
        for &child in &children {
            self.resolver.force(child)?;
        }
        for child in children {
            let Some(found) = self.resolver.force(child)? else {
                size.weight += PART;
                continue;
            };
            size = size.holding(self.measure(found, child, depth + 1)?);
            self.resolver.afford(size.weight, self.resolver.graph.spans[child])?;
        }
        Ok(size)
    }

    /// The parts of a rope that are not ropes, in order. Counts all its parts in `joints`.
    fn strands(&self, rope: Id, joints: &mut usize) -> Vec<Id> {
        let (mut strands, mut pending) = (Vec::new(), vec![rope]);
        while let Some(part) = pending.pop() {
            *joints += 1;
            match &self.resolver.graph.exprs[part] {
                Expr::Rope { parts, .. } => pending.extend(parts.iter().rev()),
                _ => strands.push(part),
            }
        }
        strands
    }

    /// The tree of an expression that has been measured.
    fn node(&mut self, id: Id) -> Result<Option<Node>, Diagnostic> {
        let Some(id) = self.resolver.force(id)? else { return Ok(None) };
        let graph = &mut self.resolver.graph;
        let span = graph.spans[id];
        let value = match &mut graph.exprs[id] {
            Expr::Plain(node) if graph.shares => node.value.clone(),
            Expr::Plain(node) => std::mem::replace(&mut node.value, Value::Null),
            Expr::Array(entries) => {
                let entries = entries.clone();
                self.array(entries)?
            }
            Expr::Rope { kind: Kind::String, .. } => self.string(id),
            Expr::Rope { .. } => self.joined_arrays(id)?,
            Expr::Loop(head, body) => {
                let (variable, source, head, body) = (head.variable.clone(), head.source.clone(), head.span, *body);
                let Some(body) = self.node(body)? else { return Ok(None) };
                Value::Loop(Box::new(Loop { variable, source, head, body }))
            }
            _ => self.object(id)?,
        };
        Ok(Some(Node { value, span }))
    }

    fn array(&mut self, entries: Vec<Id>) -> Result<Value, Diagnostic> {
        let mut nodes = Vec::with_capacity(entries.len());
        for entry in entries {
            nodes.extend(self.node(entry)?);
        }
        Ok(Value::Array(nodes))
    }

    fn joined_arrays(&mut self, rope: Id) -> Result<Value, Diagnostic> {
        let mut nodes = Vec::new();
        for strand in self.strands(rope, &mut 0) {
            if let Some(Node { value: Value::Array(mut entries), .. }) = self.node(strand)? {
                nodes.append(&mut entries);
            }
        }
        Ok(Value::Array(nodes))
    }

    fn string(&self, rope: Id) -> Value {
        let mut text = TextBuilder::default();
        for strand in self.strands(rope, &mut 0) {
            if let Expr::Plain(scalar) | Expr::Space(scalar) = &self.resolver.graph.exprs[strand] {
                append_scalar(&mut text, scalar);
            }
        }
        Value::String(text.finish(self.resolver.graph.spans[rope]))
    }

    fn object(&mut self, id: Id) -> Result<Value, Diagnostic> {
        let slots = self.resolver.slots(id);
        let mut fields = Vec::with_capacity(slots.len());
        for slot in slots {
            if let Some(node) = self.node(slot.value)? {
                fields.push(Field { key: self.resolver.keys[slot.key].into(), key_span: slot.key_span, node });
            }
        }
        Ok(Value::Object(fields))
    }
}
