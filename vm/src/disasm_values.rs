//! The operands of the instructions that work on values, as text.

use crate::bytecode::Bytecode;
use crate::instr::Instr;
use crate::operand::{Operand, Origin};
use crate::value::{Value, View};

impl Bytecode {
    pub(crate) fn value_operands(&self, instr: Instr) -> String {
        let show = |operand| self.operand(operand);
        let name = |builtin: u16| self.tables.values.builtins[usize::from(builtin)].name;
        let sense = |when| if when { "if" } else { "unless" };
        match instr {
            Instr::Template { end } => format!("then -> {end}"),
            Instr::Emit { before, value, printer, wrapped, then } => {
                let before = before.map(|cell| self.literal(cell.get() as usize) + ", ").unwrap_or_default();
                let value = if wrapped { format!("wrapped {}", show(value)) } else { show(value) };
                match &*self.literal(then as usize) {
                    "\"\"" => format!("{before}{}({value})", name(printer)),
                    then => format!("{before}{}({value}), {then}", name(printer)),
                }
            }
            Instr::Fetch { value } | Instr::Reply { value } | Instr::Take { variable: value } => show(value),
            Instr::Store { variable, value } => format!("{} = {}", show(variable), show(value)),
            Instr::Truncate { height } => format!("to {height}"),
            Instr::IsDefined { global } => show(Origin::Global(global as usize).into()),
            Instr::Apply { builtin, count } => format!("{} to {count}", name(builtin)),
            Instr::Binary { builtin, left, right } => format!("{}({}, {})", name(builtin), show(left), show(right)),
            Instr::Invoke { count, .. } => format!("with {count}"),
            Instr::Frame { parameters, locals } => format!("{parameters} parameters, {locals} locals"),
            Instr::Branch { value, truth, when, target } => {
                format!("{} {}({}) -> {target}", sense(when), name(truth), show(value))
            }
            Instr::Compare { builtin, left, right, when, target } => {
                format!("{} {}({}, {}) -> {target}", sense(when), name(builtin), show(left), show(right))
            }
            Instr::Guard { global, when, target } => {
                format!("{} predefined({}) -> {target}", sense(when), show(Origin::Global(global as usize).into()))
            }
            Instr::Repeat { target, .. } => format!("-> {target}"),
            Instr::Iterate { source, turn, empty } => format!("{} -> {turn}, if empty -> {empty}", show(source)),
            Instr::Turn { item, target, .. } => format!("%{item} -> {target}"),
            Instr::Key { local } | Instr::Rewrap { slot: local } => format!("%{local}"),
            _ => String::new(),
        }
    }

    fn operand(&self, operand: Operand) -> String {
        let tables = &self.tables.values;
        match operand.origin() {
            Origin::Local(local) => format!("%{local}"),
            Origin::Global(global) => format!("${}", tables.globals[global].key.name()),
            Origin::Path(path) => {
                format!("{}.{}", self.operand(tables.paths[path].whole), tables.paths[path].key.name())
            }
            Origin::Constant(constant) => self.constant(&tables.constants[constant]),
            Origin::Top => "top".to_owned(),
        }
    }

    fn constant(&self, value: &Value) -> String {
        match (value, value.view()) {
            (Value::Builtin(builtin), _) => format!("<{}>", builtin.name),
            (Value::Routine(routine), _) => format!("<{}>", self.tables.values.routines[*routine as u32 as usize].name),
            (_, View::Undefined) => "undefined".to_owned(),
            (_, View::Null) => "null".to_owned(),
            (_, View::Bool(truth)) => truth.to_string(),
            (_, View::Int(int)) => int.to_string(),
            (_, View::Float(float)) => format!("{float:?}"),
            (_, View::Str(text)) => format!("{text:?}"),
            (_, View::List(count)) => format!("<list of {count}>"),
            (_, View::Map(map)) => format!("<map of {}>", map.len()),
            (_, View::Function) => "<function>".to_owned(),
            (_, View::Object(object)) => format!("{object:?}"),
        }
    }
}
