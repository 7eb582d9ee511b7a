//! Values from Rust's own types, and from documents.

use lacevm_compiler::document::{self, Node};
use lacevm_vm::value::{List, MapBuilder, Owned, Shapes};
use lacevm_vm::{Diagnostic, Sources};

use super::Value;

macro_rules! from {
    ($($type:ty),* => |$value:ident| $convert:expr) => {$(
        impl From<$type> for Value {
            fn from($value: $type) -> Self {
                Self($convert)
            }
        }
    )*};
}

from!(bool, i64, f64, &str, String => |value| value.into());
from!(i8, i16, i32, u8, u16, u32 => |int| i64::from(int).into());
from!(u64, usize, isize, i128, u128 => |int| i64::try_from(int).map_or_else(|_| (int as f64).into(), Owned::Int));
// Through its shortest digits, so that 0.1 stays 0.1.
from!(f32 => |float| float.to_string().parse().unwrap_or(f64::NAN).into());
from!(char => |character| String::from(character).into());
from!(&String => |text| text.as_str().into());
from!(&Value => |value| value.0.clone());
from!(() => |_unit| Owned::Null);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::NULL, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::list(items)
    }
}

impl Value {
    /// The value of JSON that lacevm wrote.
    pub(crate) fn from_json(json: &str) -> Result<Self, Diagnostic> {
        let source = Sources::default().add("<item>".to_owned(), json.to_owned()).expect("an item is under 2 GiB");
        Ok(Self(from_document(document::read_json(&source)?)))
    }
}

/// The value of a JSON or TOML document.
pub(crate) fn from_document(root: Node) -> Owned {
    from_node(root, &mut Shapes::default())
}

fn from_node(node: Node, shapes: &mut Shapes) -> Owned {
    match node.value {
        document::Value::Null | document::Value::Loop(_) => Owned::Null,
        document::Value::Bool(truth) => truth.into(),
        document::Value::Number(digits) => number(&digits),
        document::Value::String(text) => text.as_str().into(),
        document::Value::Array(nodes) => {
            let mut list = List::with_capacity(nodes.len());
            for node in nodes {
                list.push(from_node(node, shapes));
            }
            list.into()
        }
        document::Value::Object(fields) => {
            let mut map = MapBuilder::default();
            for field in fields {
                map.insert(&field.key, from_node(field.node, shapes), shapes);
            }
            map.finish(shapes).into()
        }
    }
}

/// A whole number is an integer however it is written, as far as a double tells it exactly.
fn number(digits: &str) -> Owned {
    match digits.parse() {
        Ok(int) if digits != "-0" => Owned::Int(int),
        _ => Owned::number(digits.parse().unwrap_or(f64::NAN)),
    }
}
