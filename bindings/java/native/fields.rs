//! Lists of strings as they cross JNI, which `Fields.java` reads and writes too.
//!
//! Each is its length, in four big-endian bytes, and its UTF-8. JNI's own strings would mangle NUL and all past the BMP.

use jni::JNIEnv;
use jni::objects::JByteArray;
use lacevm_bindings::Error;
use lacevm_bindings::lacevm::ErrorKind;

use crate::fault::Result;

pub(crate) fn read(mut bytes: &[u8]) -> Vec<&str> {
    let mut fields = Vec::new();
    while let Some((len, rest)) = bytes.split_first_chunk() {
        let (field, rest) = rest.split_at(u32::from_be_bytes(*len) as usize);
        fields.push(str::from_utf8(field).expect("Fields.java writes UTF-8"));
        bytes = rest;
    }
    fields
}

pub(crate) fn push(bytes: &mut Vec<u8>, field: &str) {
    bytes.extend_from_slice(&(field.len() as u32).to_be_bytes());
    bytes.extend_from_slice(field.as_bytes());
}

pub(crate) fn pack<'a>(fields: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    let mut bytes = Vec::new();
    fields.into_iter().for_each(|field| push(&mut bytes, field));
    bytes
}

/// A Java array with these bytes.
pub(crate) fn array<'local>(env: &JNIEnv<'local>, bytes: &[u8]) -> Result<JByteArray<'local>> {
    i32::try_from(bytes.len()).map_err(|_| Error::new(ErrorKind::Limit, "the text is too long for Java"))?;
    Ok(env.byte_array_from_slice(bytes)?)
}
