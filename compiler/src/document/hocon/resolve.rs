//! Evaluates an expression as far as its type, once, on a stack of its own: a chain of substitutions may be any length.

use lacevm_vm::{Diagnostic, ErrorKind, Span};
use lasso::Spur;

use super::bind::ROOT;
use super::graph::{Expr, Graph, Id, Kind, Object, Reference, Slot, Table};
use super::syntax::Keys;
use crate::document::{Node, Text, Value};
use crate::load::Loader;
use crate::suggest::nearest;

/// What a field made by merging is charged, in bytes: its slot, and the expressions behind it.
const MERGED_FIELD_COST: usize = size_of::<Slot>() + 3 * size_of::<Expr>();

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Fresh,
    Busy,
    Done(Outcome),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Value(Id),
    Missing,
    /// It depends on itself.
    Cyclic,
}

/// Why a step stopped short.
enum Stop {
    /// It can go on once this is evaluated.
    Needs(Id),
    Cyclic,
    Failed(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Stop::Failed(error)
    }
}

type Step = Result<Option<Id>, Stop>;

/// Evaluates the expressions of a graph.
pub struct Resolver<'a> {
    pub graph: Graph,
    pub keys: &'a Keys,
    loader: &'a mut Loader,
    states: Vec<State>,
    /// The weight of the document as written, which is free, plus the memory limit.
    allowance: usize,
    /// What merging has cost, in bytes. A long search is charged too, so that time is bounded with memory.
    spent: usize,
}

impl<'a> Resolver<'a> {
    pub fn new(graph: Graph, keys: &'a Keys, loader: &'a mut Loader) -> Self {
        let written: usize = graph.exprs.iter().map(|expr| super::build::written_weight(expr, keys)).sum();
        let allowance = loader.options().limits.memory().saturating_add(written);
        Self { graph, keys, loader, states: Vec::new(), allowance, spent: 0 }
    }

    /// The value of `id`, unless it is an optional substitution that leads nowhere.
    pub fn force(&mut self, id: Id) -> Result<Option<Id>, Diagnostic> {
        // Each frame has an expression, and how many of its pieces are evaluated.
        let mut stack: Vec<(Id, usize)> = Vec::new();
        loop {
            self.states.resize(self.graph.exprs.len(), State::Fresh);
            let step = match stack.last_mut() {
                Some((top, progress)) => self.step(*top, progress),
                None => self.value(id),
            };
            let outcome = match step {
                Ok(value) => value.map_or(Outcome::Missing, Outcome::Value),
                Err(Stop::Cyclic) => Outcome::Cyclic,
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Needs(other)) => {
                    self.states.resize(self.graph.exprs.len(), State::Fresh);
                    self.states[other] = State::Busy;
                    stack.push((other, 0));
                    continue;
                }
            };
            match (stack.pop(), outcome) {
                (Some((top, _)), _) => self.states[top] = State::Done(outcome),
                (None, Outcome::Value(value)) => return Ok(Some(value)),
                (None, Outcome::Missing) => return Ok(None),
                (None, Outcome::Cyclic) => return Err(self.contains_itself(id)),
            }
        }
    }

    /// Fails if values of this weight, at `span`, are more than substitutions may make.
    pub fn afford(&self, weight: usize, span: Span) -> Result<(), Diagnostic> {
        if weight <= self.allowance {
            return Ok(());
        }
        Err(self
            .loader
            .options()
            .limits
            .memory_exceeded()
            .at(span)
            .note("substitutions make the document too large", None))
    }

    /// The error for a value that is part of itself.
    pub fn contains_itself(&self, id: Id) -> Diagnostic {
        Diagnostic::error(ErrorKind::Cycle, "substitution cycle: this value contains itself").at(self.graph.spans[id])
    }

    /// All the fields of an evaluated object.
    pub fn slots(&self, object: Id) -> Vec<Slot> {
        match self.object(object) {
            Some(Object { under: None, table, .. }) => table.slots.clone(),
            _ => self.flatten(object).slots,
        }
    }

    /// The value of `id`, if that is known yet.
    fn value(&self, id: Id) -> Step {
        match (&self.graph.exprs[id], self.states.get(id).unwrap_or(&State::Fresh)) {
            (Expr::Plain(_) | Expr::Space(_) | Expr::Array(_) | Expr::Loop(..) | Expr::Rope { .. }, _) => Ok(Some(id)),
            (_, State::Fresh) => Err(Stop::Needs(id)),
            (_, State::Busy | State::Done(Outcome::Cyclic)) => Err(Stop::Cyclic),
            (_, State::Done(Outcome::Missing)) => Ok(None),
            (_, State::Done(Outcome::Value(value))) => Ok(Some(*value)),
        }
    }

    fn step(&mut self, id: Id, progress: &mut usize) -> Step {
        let span = self.graph.spans[id];
        match &self.graph.exprs[id] {
            &Expr::Get(object, key) => self.get(object, key, span),
            &Expr::Merge { under, over } => match self.value(over)? {
                None => self.value(under),
                Some(upper) if self.object(upper).is_some() => match self.value(under)? {
                    Some(lower) if self.object(lower).is_some() => Ok(Some(self.merge(lower, upper, span)?)),
                    _ => Ok(Some(upper)),
                },
                hiding => Ok(hiding),
            },
            Expr::Object(object) => {
                let under = object.under.map_or(Ok(None), |under| self.value(under))?;
                self.settle(id, under.filter(|&under| self.object(under).is_some()))?;
                Ok(Some(id))
            }
            Expr::Reference(_) => self.follow(id),
            Expr::Concatenation(pieces) => {
                while let Some(&piece) = pieces.get(*progress) {
                    self.value(piece)?;
                    *progress += 1;
                }
                let values = pieces.iter().filter_map(|&piece| self.value(piece).ok().flatten()).collect();
                Ok(self.concatenate(values, span)?)
            }
            _ => Ok(Some(id)),
        }
    }

    fn get(&mut self, object: Id, key: Spur, span: Span) -> Step {
        let Some(object) = self.value(object)? else { return Ok(None) };
        let mut hops = 0;
        let found = self.layers(object).inspect(|_| hops += 1).find_map(|layer| layer.table.get(key));
        // A field that is reached, through others, from its own definition means its earlier value there.
        let mut field = found;
        while let Some(busy) = field.filter(|&field| self.states.get(field) == Some(&State::Busy)) {
            field = match &self.graph.exprs[busy] {
                Expr::Merge { under, .. } => Some(*under),
                Expr::Object(object) if object.under.is_some() => object.under,
                _ => break,
            };
            hops += 1;
        }
        self.charge(hops / 2, span)?;
        field.map_or(Ok(None), |field| self.value(field))
    }

    fn follow(&mut self, id: Id) -> Step {
        let Expr::Reference(reference) = &self.graph.exprs[id] else { return Ok(None) };
        let (span, beside_object) = (reference.written.span, reference.beside_object);
        let (mut found, mut cyclic) = (None, false);
        for target in reference.targets.into_iter().flatten() {
            match self.value(target) {
                Err(Stop::Cyclic) => cyclic = true,
                step => found = step?,
            }
            if found.is_some() {
                self.loader.substituted.extend(self.path_of(target));
                break;
            }
        }
        if found.is_none() {
            let name = reference.written.path.iter().map(|key| self.keys.resolve(key)).collect::<Vec<_>>().join(".");
            let variable = if cyclic { Ok(None) } else { self.loader.substituted_variable(&name) };
            match variable {
                Ok(Some(text)) => {
                    let node = Node { value: Value::String(Text::standing_for(&text, span)), span };
                    self.charge(text.len(), span)?;
                    found = Some(self.graph.add(Expr::Plain(node), span));
                }
                _ if reference.written.optional => return Ok(None),
                refusal => return Err(self.unresolved(reference, &name, cyclic, refusal.is_err()).into()),
            }
        }
        match found.map(|value| Kind::of(&self.graph.exprs[value])) {
            Some(kind) if beside_object && kind != Kind::Object => Err(Kind::Object.clash(kind, span).into()),
            _ => Ok(found),
        }
    }

    /// The dotted path that a reference's target follows from the root, unless it leads to an earlier value.
    fn path_of(&self, mut target: Id) -> Option<String> {
        let mut keys = Vec::new();
        while let Expr::Get(object, key) = &self.graph.exprs[target] {
            keys.push(self.keys.resolve(key));
            target = *object;
        }
        keys.reverse();
        (target == ROOT).then(|| keys.join("."))
    }

    fn unresolved(&self, reference: &Reference, name: &str, cyclic: bool, denied: bool) -> Diagnostic {
        let (kind, reason) = match () {
            () if cyclic => (ErrorKind::Cycle, "it is part of a cycle"),
            () if reference.looks_back => (ErrorKind::Cycle, "it refers to its own field, which has no earlier value"),
            () if denied && !name.contains(char::is_lowercase) => (ErrorKind::Denied, "nothing defines it"),
            () => (ErrorKind::UnknownName, "nothing defines it"),
        };
        let grant = if denied { " (reading the environment needs --allow-env)" } else { "" };
        let mut error = Diagnostic::error(kind, format!("cannot resolve ${{{name}}}: {reason}{grant}"));
        if let (ErrorKind::UnknownName, Some(meant)) = (kind, self.respelt(&reference.written.path)) {
            error = error.help(format!("did you mean `{meant}`?"));
        }
        error.at(reference.written.span)
    }

    /// `path` with its first unknown key replaced by a near one.
    fn respelt(&self, path: &[Spur]) -> Option<String> {
        let mut names: Vec<&str> = path.iter().map(|key| self.keys.resolve(key)).collect();
        let mut object = ROOT;
        for (name, key) in names.iter_mut().zip(path) {
            let slots = self.slots(object);
            let Some(slot) = slots.iter().find(|slot| slot.key == *key) else {
                *name = nearest(name, slots.iter().map(|slot| self.keys.resolve(&slot.key)))?;
                return Some(names.join("."));
            };
            object = self.value(slot.value).ok()??;
        }
        None
    }

    fn concatenate(&mut self, mut values: Vec<Id>, span: Span) -> Result<Option<Id>, Diagnostic> {
        let exprs = &self.graph.exprs;
        if values.iter().any(|&value| matches!(exprs[value], Expr::Loop(..))) {
            return Err(Diagnostic::syntax("cannot concatenate a loop block", span));
        }
        let is_space = |&value: &Id| matches!(exprs[value], Expr::Space(_));
        let mut kinds = values.iter().filter(|value| !is_space(value)).map(|&value| Kind::of(&exprs[value]));
        let kind = kinds.next().unwrap_or(Kind::String);
        if let Some(other) = kinds.find(|&other| other != kind) {
            return Err(kind.clash(other, span));
        }
        if kind != Kind::String {
            values.retain(|value| !is_space(value));
        }
        match values[..] {
            [] => Ok(None),
            [only] if !is_space(&only) => Ok(Some(only)),
            [first, ..] if kind == Kind::Object => {
                let merged = values[1..].iter().try_fold(first, |lower, &upper| self.merge(lower, upper, span))?;
                if let (Expr::Object(object), false) = (&mut self.graph.exprs[merged], values.contains(&merged)) {
                    object.extends = Some(first);
                }
                Ok(Some(merged))
            }
            _ => {
                let weights = values.iter().map(|&value| super::build::rope_weight(&exprs[value]));
                let weight = weights.fold(0, usize::saturating_add);
                self.afford(weight, span)?;
                Ok(Some(self.graph.add(Expr::Rope { kind, parts: values, weight }, span)))
            }
        }
    }

    /// Merges two evaluated objects, in time that depends on the upper one alone.
    fn merge(&mut self, lower: Id, upper: Id, span: Span) -> Result<Id, Diagnostic> {
        if lower == upper || self.object(upper).is_some_and(|object| object.extends == Some(lower)) {
            return Ok(upper);
        }
        let slots = self.slots(upper);
        self.charge(size_of::<Object>() + slots.len() * MERGED_FIELD_COST, span)?;
        let mut table = Table::default();
        for slot in slots {
            let under = self.graph.add(Expr::Get(lower, slot.key), slot.key_span);
            let value = self.graph.add(Expr::Merge { under, over: slot.value }, self.graph.spans[slot.value]);
            table.set(Slot { value, ..slot });
        }
        let merged =
            self.graph.add(Expr::Object(Box::new(Object { table, extends: Some(lower), ..Object::default() })), span);
        self.settle(merged, Some(lower))?;
        self.states.resize(self.graph.exprs.len(), State::Fresh);
        self.states[merged] = State::Done(Outcome::Value(merged));
        Ok(merged)
    }

    /// Lays the object `id` over the evaluated object `under`. Once the upper layers outweigh the lowest, they become
    /// one: so a walk through them costs no more than the object's size, and a chain of them takes linear time.
    fn settle(&mut self, id: Id, under: Option<Id>) -> Result<(), Diagnostic> {
        let below = under.and_then(|under| self.object(under)).map(|object| object.sizes);
        let Expr::Object(object) = &mut self.graph.exprs[id] else { return Ok(()) };
        let size = object.table.slots.len();
        object.under = under;
        object.sizes = below.map_or((size, 0), |(lowest, above)| (lowest, above + size + 1));
        if object.sizes.1 > object.sizes.0 {
            let table = self.flatten(id);
            let size = table.slots.len();
            if let Expr::Object(object) = &mut self.graph.exprs[id] {
                (object.under, object.table, object.sizes) = (None, table, (size, 0));
            }
            self.charge(size * size_of::<Slot>(), self.graph.spans[id])?;
        }
        Ok(())
    }

    fn flatten(&self, object: Id) -> Table {
        let layers: Vec<&Object> = self.layers(object).collect();
        let mut table = Table::default();
        layers.iter().rev().flat_map(|layer| &layer.table.slots).for_each(|&slot| table.set(slot));
        table
    }

    /// The layers of an evaluated object, from the top.
    fn layers(&self, object: Id) -> impl Iterator<Item = &Object> {
        std::iter::successors(self.object(object), |layer| self.object(layer.under?))
    }

    fn object(&self, id: Id) -> Option<&Object> {
        if let Expr::Object(object) = &self.graph.exprs[id] { Some(object) } else { None }
    }

    fn charge(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        self.spent = self.spent.saturating_add(bytes);
        self.afford(self.spent, span)
    }
}
