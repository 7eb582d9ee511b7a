//! Java's objects as processors.

use jni::objects::{GlobalRef, JByteArray};
use jni::{JNIEnv, JavaVM};

use crate::fault::Result;
use crate::fields;

/// A `Callback`, which any thread may call.
pub(crate) struct Callback {
    pub(crate) vm: JavaVM,
    pub(crate) object: GlobalRef,
}

impl Callback {
    pub(crate) fn call(&self, input: &str) -> std::result::Result<String, String> {
        // A batch's own threads stay attached until they end, and attaching one of Java's does nothing.
        let mut env = self.vm.attach_current_thread_permanently().map_err(|error| error.to_string())?;
        let answer = env.with_local_frame(4, |env| self.ask(env, input)).map_err(|_| {
            // `Callback.java` catches what the processor throws, so this is the JVM's own failure.
            _ = env.exception_clear();
            "the JVM could not call it"
        })?;
        match fields::read(&answer)[..] {
            [result] => Ok(result.to_owned()),
            ref failure => Err(failure.concat()),
        }
    }

    fn ask(&self, env: &mut JNIEnv<'_>, input: &str) -> Result<Vec<u8>> {
        let input = fields::array(env, input.as_bytes())?;
        let answer = env.call_method(&self.object, "call", "([B)[B", &[(&input).into()])?;
        Ok(env.convert_byte_array(JByteArray::from(answer.l()?))?)
    }
}
