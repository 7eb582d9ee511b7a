//! The methods of `Native.java`, which documents them.
//!
//! A handle is the address of a boxed [`Program`]. `Handle.java` frees each once, and never while a call is using it.

mod fault;
mod fields;
mod processor;

use std::path::Path;

use jni::JNIEnv;
use jni::objects::{JByteArray, JClass, JObject, JObjectArray};
use jni::sys::{jboolean, jlong};
use lacevm_bindings::{Compiler, Program, RenderOptions};

use crate::fault::{Result, attempt};
use crate::processor::Callback;

/// The size at which a batch hands its items to Java.
const PIECE_BYTES: usize = 128 << 10;

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_lacevm_Native_compile<'local>(
    env: JNIEnv<'local>,
    class: JClass<'local>,
    request: JByteArray<'local>,
    is_file: jboolean,
    callbacks: JObjectArray<'local>,
    grammar: jlong,
) -> jlong {
    attempt(env, &class, |env| {
        let request = env.convert_byte_array(request)?;
        let (fields, mut compiler, mut processors) = (fields::read(&request), Compiler::default(), 0);
        for &[kind, name, value] in fields[1..].as_chunks().0 {
            match kind {
                "option" => compiler.set(name, value)?,
                "file" => compiler.file(name, value),
                _ => {
                    let object = env.get_object_array_element(&callbacks, processors)?;
                    let callback = Callback { vm: env.get_java_vm()?, object: env.new_global_ref(&object)? };
                    env.delete_local_ref(object)?;
                    compiler.processor(name, kind == "pure_processor", move |input| callback.call(input));
                    processors += 1;
                }
            }
        }
        if grammar != 0 {
            compiler.grammar(unsafe { program(grammar) });
        }
        let program =
            if is_file == 0 { compiler.compile(fields[0]) } else { compiler.compile_file(Path::new(fields[0])) };
        Ok(Box::into_raw(Box::new(program?)) as jlong)
    })
}

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_lacevm_Native_describe<'local>(
    env: JNIEnv<'local>,
    class: JClass<'local>,
    handle: jlong,
) -> JByteArray<'local> {
    let program = unsafe { program(handle) };
    attempt(env, &class, |env| {
        let (language, warnings) = (program.inner().language().name(), program.warnings());
        fields::array(env, &fields::pack([language].into_iter().chain(warnings.iter().map(String::as_str))))
    })
}

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_lacevm_Native_render<'local>(
    env: JNIEnv<'local>,
    class: JClass<'local>,
    handle: jlong,
    request: JByteArray<'local>,
    index: jlong,
) -> JByteArray<'local> {
    let program = unsafe { program(handle) };
    attempt(env, &class, |env| {
        let (rule, options) = read_request(env, request)?;
        program.render(&rule, index.cast_unsigned(), &options, |item| fields::array(env, item.as_bytes()))?
    })
}

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_lacevm_Native_batch<'local>(
    env: JNIEnv<'local>,
    class: JClass<'local>,
    handle: jlong,
    request: JByteArray<'local>,
    start: jlong,
    count: jlong,
    items: JObject<'local>,
) {
    let program = unsafe { program(handle) };
    attempt(env, &class, |env| {
        let (rule, options) = read_request(env, request)?;
        let mut hand_over = |piece: &mut Vec<u8>| -> Result<()> {
            let array = fields::array(env, piece)?;
            env.call_static_method(&class, "addAll", "(Ljava/util/List;[B)V", &[(&items).into(), (&array).into()])?;
            piece.clear();
            Ok(env.delete_local_ref(array)?)
        };
        let mut piece = Vec::new();
        program.batch(&rule, start.cast_unsigned(), count.cast_unsigned(), &options)?.for_each(|item| {
            fields::push(&mut piece, item);
            if piece.len() < PIECE_BYTES { Ok(()) } else { hand_over(&mut piece) }
        })?;
        hand_over(&mut piece)
    })
}

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_lacevm_Native_isStructured<'local>(
    env: JNIEnv<'local>,
    class: JClass<'local>,
    handle: jlong,
    request: JByteArray<'local>,
) -> jboolean {
    let program = unsafe { program(handle) };
    attempt(env, &class, |env| {
        let (rule, options) = read_request(env, request)?;
        Ok(program.entry(&rule, &options)?.is_structured().into())
    })
}

#[unsafe(no_mangle)]
unsafe extern "system" fn Java_lacevm_Native_free<'local>(env: JNIEnv<'local>, class: JClass<'local>, handle: jlong) {
    attempt(env, &class, |_| {
        drop(unsafe { Box::from_raw(handle as *mut Program) });
        Ok(())
    })
}

unsafe fn program<'a>(handle: jlong) -> &'a Program {
    unsafe { &*(handle as *const Program) }
}

fn read_request(env: &JNIEnv<'_>, request: JByteArray<'_>) -> Result<(String, RenderOptions)> {
    let request = env.convert_byte_array(request)?;
    let (fields, mut options) = (fields::read(&request), RenderOptions::default());
    for &[kind, name, value] in fields[1..].as_chunks().0 {
        match kind {
            "input" => options.inputs.push((name.to_owned(), value.to_owned())),
            _ => options.set(name, value)?,
        }
    }
    Ok((fields[0].to_owned(), options))
}
