//! Reading and writing operands: locals, globals, constants and fields.

use super::Run;
use crate::builtins::Result;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::operand::{Global, Operand, Origin, Path};
use crate::value::{Map, Owned, Value};

impl<'a> Run<'a, '_> {
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Value<'a> {
        self.stack.pop().expect("the emitter balances the stack")
    }

    /// Drops the values above `height`.
    #[inline(always)]
    pub(super) fn drop_to(&mut self, height: usize) {
        while self.stack.len() > height {
            self.pop().discard();
        }
    }

    /// The value of `operand`. The common cases, which read borrowed data, make no call and count no reference.
    #[inline(always)]
    pub(super) fn read(&mut self, operand: Operand) -> Result<Value<'a>> {
        let tables = &self.at.unit.tables.values;
        let slot = match operand.origin() {
            Origin::Local(local) => self.at.base + local,
            Origin::Path(path) => {
                let path = &tables.paths[path];
                if let Origin::Local(local) = path.whole.origin()
                    && let Value::Ref(Value::Map(map)) = self.stack[self.at.base + local]
                    && let Some(field) = path.key.find(map)
                {
                    return Ok(Value::Ref(field));
                }
                return self.read_path(path);
            }
            Origin::Global(global) => self.at.globals + global,
            Origin::Constant(constant) => return Ok(Value::Ref(&tables.constants[constant])),
            Origin::Top => return Ok(self.pop()),
        };
        match self.stack[slot] {
            Value::Ref(value) => Ok(Value::Ref(value)),
            Value::Int(int) => Ok(Value::Int(int)),
            _ => self.read_slot(operand, slot),
        }
    }

    #[inline(never)]
    fn read_slot(&mut self, operand: Operand, slot: usize) -> Result<Value<'a>> {
        if let Origin::Global(index) = operand.origin()
            && let Value::Undefined = self.global(index)?
            && let Global { required: true, key, .. } = &self.at.unit.tables.values.globals[index]
        {
            return Err(Diagnostic::error(ErrorKind::UnknownName, format!("undefined name: {}", key.name())));
        }
        Ok(self.stack[slot].clone())
    }

    #[inline(never)]
    fn read_path(&mut self, path: &Path) -> Result<Value<'a>> {
        let whole = self.read(path.whole)?;
        let field = match whole.resolved() {
            Value::Object(object) => object.field(path.key.name()),
            _ => whole.part(|whole| path.key.find(whole.as_map()?)),
        };
        let field = match (field, path.missing) {
            (None, Some(missing)) => {
                let name = self.call.string(path.key.name())?;
                return self.call.apply(missing, &mut [whole, name]).map_err(|error| error.at(path.span));
            }
            (field, _) => field.unwrap_or_default(),
        };
        whole.discard();
        Ok(field)
    }

    /// The local or global that `variable` names.
    #[inline(always)]
    pub(super) fn variable(&mut self, variable: Operand) -> &mut Value<'a> {
        match variable.origin() {
            Origin::Local(local) => &mut self.stack[self.at.base + local],
            Origin::Global(global) => &mut self.stack[self.at.globals + global],
            _ => unreachable!("only variables are written"),
        }
    }

    /// A global, looked up if this is its first use.
    #[inline(always)]
    pub(super) fn global(&mut self, index: usize) -> Result<&Value<'a>> {
        let slot = self.at.globals + index;
        if let Value::Unread = self.stack[slot] {
            let value = self.look_up(&self.at.unit.tables.values.globals[index])?;
            self.stack[slot].set(value);
        }
        Ok(&self.stack[slot])
    }

    fn look_up(&mut self, global: &'a Global) -> Result<Value<'a>> {
        if let Some(input) = global.input {
            return self.input(input);
        }
        let data = &self.stack[self.at.globals - 1];
        let found = match data.resolved() {
            Value::Object(object) => object.field(global.key.name()),
            _ => data.part(|data| global.key.find(data.as_map()?)),
        };
        // A lazy value is only forced here when its being null would uncover something.
        let absent = |value: &Value| match (&global.predefined, global.required) {
            (Value::Undefined, false) => matches!(value.referent(), Value::Null | Value::Undefined),
            _ => value.is_nothing(),
        };
        Ok(match (found.filter(|value| global.nullable || !absent(value)), &global.predefined) {
            (Some(value), _) => value,
            (None, Value::Undefined) => Value::Undefined,
            (None, Value::Builtin(_)) if self.without_builtins => Value::Undefined,
            (None, predefined) => Value::Ref(predefined),
        })
    }

    fn input(&mut self, slot: u32) -> Result<Owned> {
        self.call
            .capture(|call| call.state.slots.load(slot, &mut call.state.out).map_err(|full| call.memory_exceeded(full)))
    }

    /// The unit's data, with its inputs laid over it.
    pub(super) fn data(&mut self) -> Result<Value<'a>> {
        let data = self.stack[self.at.globals - 1].clone();
        let mut inputs = Map::default();
        for global in &self.at.unit.tables.values.globals {
            if let Some(slot) = global.input {
                inputs.insert(global.key.name().into(), self.input(slot)?);
            }
        }
        if inputs.is_empty() {
            return Ok(data);
        }
        let Some(mut merged) = data.as_map().cloned() else {
            return Ok(Value::layers(inputs.into(), data.into_owned()));
        };
        self.call.charge_items(merged.len())?;
        Value::from(inputs).entries().for_each(|(name, value)| merged.insert(name, value));
        Ok(merged.into())
    }
}
