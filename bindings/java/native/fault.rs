//! Errors and panics as Java's exceptions.

use jni::JNIEnv;
use jni::objects::JClass;
use lacevm_bindings::{Error, guard, lacevm};

use crate::fields;

/// A failure on either side of the boundary.
pub(crate) enum Fault {
    Lacevm(Error),
    Jni(jni::errors::Error),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Lacevm(error)
    }
}

impl From<lacevm::Error> for Fault {
    fn from(error: lacevm::Error) -> Self {
        Self::Lacevm(error.into())
    }
}

impl From<jni::errors::Error> for Fault {
    fn from(error: jni::errors::Error) -> Self {
        Self::Jni(error)
    }
}

/// Runs `work` for a method of `Native`. If it fails, an exception is pending, and the result means nothing.
pub(crate) fn attempt<'local, T: Default>(
    mut env: JNIEnv<'local>,
    class: &JClass<'local>,
    work: impl FnOnce(&mut JNIEnv<'local>) -> Result<T>,
) -> T {
    guard(|| work(&mut env)).unwrap_or_else(|fault| {
        let fault = match fault {
            Fault::Lacevm(error) => throw(&mut env, class, &error).err(),
            fault => Some(fault),
        };
        if !env.exception_check().unwrap_or(true) {
            let message = match fault {
                Some(Fault::Jni(error)) => error.to_string(),
                _ => "lacevm could not report an error".to_owned(),
            };
            _ = env.throw_new("java/lang/IllegalStateException", message);
        }
        T::default()
    })
}

fn throw(env: &mut JNIEnv<'_>, class: &JClass<'_>, error: &Error) -> Result<()> {
    let place = error.place.as_ref();
    let (line, column) = (place.map(|place| place.line as u64), place.map(|place| place.column as u64));
    let numbers =
        [line, column, error.seed, error.index].map(|number| number.map_or_else(String::new, |n| n.to_string()));
    let texts: [&str; 4] = [&error.display, &error.kind, &error.message, place.map_or("", |place| place.file.as_str())];
    let fields = fields::array(env, &fields::pack(texts.into_iter().chain(numbers.iter().map(String::as_str))))?;
    env.call_static_method(class, "fail", "([B)V", &[(&fields).into()])?;
    Ok(())
}
