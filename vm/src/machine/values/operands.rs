//! Reading and writing operands: locals, globals, constants and fields.

use super::{Registers, Run};
use crate::builtins::Result;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::operand::{Global, Operand, Origin, Path};
use crate::value::{Map, Owned, Value};

impl<'a> Registers<'a> {
    /// The value of a variable, or of a field of borrowed data, where it lies. `None` means that it has to be read.
    #[inline(always)]
    pub(super) fn peek<'s>(&self, stack: &'s [Value<'a>], operand: Operand) -> Option<&'s Value<'a>> {
        match operand.slot(self.base, self.globals).map(|slot| &stack[slot]) {
            Some(Value::Ref(value)) => Some(value),
            Some(Value::Unread | Value::Undefined) => None,
            Some(value) => Some(value),
            None => self.borrowed_field(stack, operand),
        }
    }

    #[inline(always)]
    fn borrowed_field(&self, stack: &[Value<'a>], operand: Operand) -> Option<&'a Owned> {
        let path = &self.unit.tables.values.paths[operand.path()?];
        let Value::Ref(Value::Map(map)) = stack[path.whole.slot(self.base, self.globals)?] else { return None };
        path.key.find(map)
    }
}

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

    /// The value of `operand`.
    #[inline(always)]
    pub(super) fn read(&mut self, operand: Operand) -> Result<Value<'a>> {
        if operand == Operand::TOP {
            return Ok(self.pop());
        }
        if let Some(slot) = operand.slot(self.at.base, self.at.globals) {
            match self.stack[slot] {
                Value::Ref(value) => return Ok(Value::Ref(value)),
                Value::Int(int) => return Ok(Value::Int(int)),
                _ => {}
            }
        } else if let Some(field) = self.at.borrowed_field(&self.stack, operand) {
            return Ok(Value::Ref(field));
        }
        self.read_any(operand)
    }

    #[inline(never)]
    fn read_any(&mut self, operand: Operand) -> Result<Value<'a>> {
        let tables = &self.at.unit.tables.values;
        match operand.origin() {
            Origin::Constant(constant) => Ok(Value::Ref(&tables.constants[constant])),
            Origin::Local(local) => Ok(self.stack[self.at.base + local].clone()),
            Origin::Global(index) => match (self.global(index)?, &tables.globals[index]) {
                (&Value::Ref(value), _) => Ok(Value::Ref(value)),
                (Value::Undefined, Global { required: true, key, .. }) => {
                    Err(Diagnostic::error(ErrorKind::UnknownName, format!("undefined name: {}", key.name())))
                }
                (value, _) => Ok(value.clone()),
            },
            Origin::Path(path) => self.read_path(&tables.paths[path]),
            Origin::Top => Ok(self.pop()),
        }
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
        &mut self.stack[variable.slot(self.at.base, self.at.globals).expect("only variables are written")]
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

    /// Whether a global holds its predefined function.
    #[inline(always)]
    pub(super) fn is_predefined(&mut self, index: usize) -> Result<bool> {
        let predefined = &self.at.unit.tables.values.globals[index].predefined;
        Ok(match self.global(index)? {
            &Value::Ref(value) if std::ptr::eq(value, predefined) => true,
            value => value.identity() == predefined.identity(),
        })
    }

    #[inline(always)]
    fn look_up(&mut self, global: &'a Global) -> Result<Value<'a>> {
        if let (None, Value::Ref(Value::Map(data))) = (global.input, &self.stack[self.at.globals - 1]) {
            match (global.key.find(data), &global.predefined) {
                (Some(Value::Null | Value::Undefined | Value::Lazy(_)), _) => {}
                (Some(value), _) => return Ok(Value::Ref(value)),
                (None, builtin @ Value::Builtin(_)) if !self.without_builtins => return Ok(Value::Ref(builtin)),
                (None, _) => {}
            }
        }
        self.look_up_any(global)
    }

    #[inline(never)]
    fn look_up_any(&mut self, global: &'a Global) -> Result<Value<'a>> {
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
