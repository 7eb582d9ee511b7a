//! Values from anything that serde can serialize.
//!
//! The rows of a table share one list of keys, so converting costs little more than copying their values.

use std::fmt::{self, Display};

use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::value::{List, Map, MapBuilder, Owned, Shapes, View};
use lacevm_vm::{Diagnostic, ErrorKind};
use serde::ser::{self, Serialize};

use super::Value;
use crate::Error;

pub(super) fn convert(value: &(impl Serialize + ?Sized)) -> std::result::Result<Owned, Error> {
    value.serialize(Converter { shapes: &mut Shapes::default(), depth: 0 }).map_err(|Failure(error)| error.into())
}

#[derive(Debug)]
struct Failure(Diagnostic);

type Result<T> = std::result::Result<T, Failure>;

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Failure {}

impl ser::Error for Failure {
    fn custom<T: Display>(message: T) -> Self {
        Self(Diagnostic::error(ErrorKind::Data, format!("cannot convert the data: {message}")))
    }
}

struct Converter<'s> {
    shapes: &'s mut Shapes,
    depth: usize,
}

impl<'s> Converter<'s> {
    /// Starts a list or map, which is the content of `variant` if there is one.
    fn open<T>(self, parts: T, variant: Option<&'static str>) -> Result<Compound<'s, T>> {
        let depth = self.depth + 1 + usize::from(variant.is_some());
        if depth > MAX_NESTING {
            return Err(Failure(nesting_exceeded("values")));
        }
        Ok(Compound { shapes: self.shapes, depth, variant, parts, key: Owned::Undefined })
    }
}

/// A list or map being converted.
struct Compound<'s, T> {
    shapes: &'s mut Shapes,
    depth: usize,
    variant: Option<&'static str>,
    parts: T,
    /// The key whose value comes next.
    key: Owned,
}

impl<T> Compound<'_, T> {
    fn convert(&mut self, part: &(impl Serialize + ?Sized)) -> Result<Owned> {
        part.serialize(Converter { shapes: self.shapes, depth: self.depth })
    }

    fn close(self, finish: impl FnOnce(T, &mut Shapes) -> Owned) -> Result<Owned> {
        let content = finish(self.parts, self.shapes);
        let Some(variant) = self.variant else { return Ok(content) };
        let mut tagged = Map::default();
        tagged.insert(variant.into(), content);
        Ok(tagged.into())
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty)),*) => {$(
        fn $method(self, value: $type) -> Result<Owned> {
            Ok(Value::from(value).0)
        }
    )*};
}

impl<'s> ser::Serializer for Converter<'s> {
    type Ok = Owned;
    type Error = Failure;
    type SerializeSeq = Compound<'s, List>;
    type SerializeTuple = Compound<'s, List>;
    type SerializeTupleStruct = Compound<'s, List>;
    type SerializeTupleVariant = Compound<'s, List>;
    type SerializeMap = Compound<'s, MapBuilder>;
    type SerializeStruct = Compound<'s, MapBuilder>;
    type SerializeStructVariant = Compound<'s, MapBuilder>;

    scalars! {
        serialize_bool(bool), serialize_char(char), serialize_str(&str), serialize_f32(f32), serialize_f64(f64),
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64), serialize_i128(i128),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64), serialize_u128(u128)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Owned> {
        Ok(Value::list(bytes.iter().copied()).0)
    }

    fn serialize_none(self) -> Result<Owned> {
        Ok(Owned::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Owned> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<Owned> {
        Ok(Owned::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Owned> {
        Ok(Owned::Null)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Owned> {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Result<Owned> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T>(self, _: &'static str, _: u32, variant: &'static str, value: &T) -> Result<Owned>
    where
        T: Serialize + ?Sized,
    {
        let mut tagged = self.open(MapBuilder::default(), None)?;
        ser::SerializeStruct::serialize_field(&mut tagged, variant, value)?;
        ser::SerializeStruct::end(tagged)
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq> {
        self.open(List::with_capacity(len.unwrap_or(0).min(1 << 16)), None)
    }

    fn serialize_tuple(self, len: usize) -> Result<Self::SerializeSeq> {
        self.serialize_seq(Some(len))
    }

    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<Self::SerializeSeq> {
        self.serialize_seq(Some(len))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeSeq> {
        self.open(List::default(), Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap> {
        self.open(MapBuilder::default(), None)
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self::SerializeMap> {
        self.open(MapBuilder::default(), None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeMap> {
        self.open(MapBuilder::default(), Some(variant))
    }
}

macro_rules! lists {
    ($($kind:ident::$method:ident),*) => {$(
        impl ser::$kind for Compound<'_, List> {
            type Ok = Owned;
            type Error = Failure;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
                self.convert(item).map(|item| self.parts.push(item))
            }

            fn end(self) -> Result<Owned> {
                self.close(|list, _| list.into())
            }
        }
    )*};
}

lists! {
    SerializeSeq::serialize_element, SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field, SerializeTupleVariant::serialize_field
}

macro_rules! structs {
    ($($kind:ident),*) => {$(
        impl ser::$kind for Compound<'_, MapBuilder> {
            type Ok = Owned;
            type Error = Failure;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<()> {
                self.convert(value).map(|value| self.parts.insert(key, value, self.shapes))
            }

            fn end(self) -> Result<Owned> {
                ser::SerializeMap::end(self)
            }
        }
    )*};
}

structs!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Compound<'_, MapBuilder> {
    type Ok = Owned;
    type Error = Failure;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.convert(key).map(|key| self.key = key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let (key, value) = (self.key.take(), self.convert(value)?);
        match key.view() {
            View::Str(name) => self.parts.insert(name, value, self.shapes),
            _ => self.parts.insert_any(key, value),
        }
        Ok(())
    }

    fn end(self) -> Result<Owned> {
        self.close(|map, shapes| map.finish(shapes).into())
    }
}
