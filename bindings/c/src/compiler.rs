//! The options of compilation, custom processors, and compiling.

use std::ffi::c_void;
use std::path::Path;
use std::ptr;

use lacevm_bindings::{Compiler, Program, Result};

use crate::error::{attempt, lacevm_error};
use crate::handle::{self, required};
use crate::program::lacevm_program;
use crate::text::{lacevm_str, lacevm_text, utf8};

/// The options of compilation. Programs do not need it once they are compiled.
#[derive(Default)]
pub struct lacevm_compiler(Compiler);

/// A custom processor. It appends its result to `out` and returns true, or appends a message and returns false. Both
/// `input`, which a NUL follows, and `out` are only lent for the call.
///
/// It runs on the thread that renders or compiles, and on others only in a batch that sets "threads". It may render,
/// also with the program that called it.
pub type lacevm_processor_fn =
    Option<unsafe extern "C" fn(user_data: *mut c_void, input: lacevm_str, out: *mut lacevm_text) -> bool>;

/// A compiler with the default options.
#[unsafe(no_mangle)]
pub extern "C" fn lacevm_compiler_new() -> *mut lacevm_compiler {
    handle::new(lacevm_compiler::default())
}

/// Sets an option, such as "language" to "cottle" or "sandbox" to "false". docs/bindings.md lists them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compiler_set(
    compiler: *mut lacevm_compiler,
    name: lacevm_str,
    value: lacevm_str,
) -> *mut lacevm_error {
    attempt(|| unsafe { required(compiler.as_mut(), "compiler")?.0.set(name.read("name")?, value.read("value")?) })
}

/// Sets an option that is a number, such as "max_steps", or a flag, to 0 or 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compiler_set_number(
    compiler: *mut lacevm_compiler,
    name: lacevm_str,
    value: u64,
) -> *mut lacevm_error {
    attempt(|| unsafe { required(compiler.as_mut(), "compiler")?.0.set(name.read("name")?, &value.to_string()) })
}

/// Supplies a file that sources can include, by its path from the main source's folder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compiler_file(
    compiler: *mut lacevm_compiler,
    path: lacevm_str,
    text: lacevm_str,
) -> *mut lacevm_error {
    attempt(|| unsafe {
        required(compiler.as_mut(), "compiler")?.0.file(path.read("path")?, text.read("text")?);
        Ok(())
    })
}

/// Lets templates call `rule("name")` on a grammar, and its processors as functions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compiler_grammar(
    compiler: *mut lacevm_compiler,
    grammar: *const lacevm_program,
) -> *mut lacevm_error {
    attempt(|| unsafe {
        required(compiler.as_mut(), "compiler")?.0.grammar(&required(grammar.as_ref(), "grammar")?.program);
        Ok(())
    })
}

/// Adds a processor, in place of any of that name, builtin or not. `user_data` stays the caller's, and has to be valid
/// whenever this compiler is used, or a program that comes from it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compiler_processor(
    compiler: *mut lacevm_compiler,
    name: lacevm_str,
    processor: lacevm_processor_fn,
    user_data: *mut c_void,
) -> *mut lacevm_error {
    attempt(|| unsafe { add_processor(compiler, name, false, processor, UserData(user_data)) })
}

/// The same for a processor whose result depends on its input alone. It may run ahead of time, also on text that is
/// never drawn, and then costs nothing when rendering.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compiler_pure_processor(
    compiler: *mut lacevm_compiler,
    name: lacevm_str,
    processor: lacevm_processor_fn,
    user_data: *mut c_void,
) -> *mut lacevm_error {
    attempt(|| unsafe { add_processor(compiler, name, true, processor, UserData(user_data)) })
}

/// Frees a compiler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compiler_free(compiler: *mut lacevm_compiler) {
    unsafe { handle::free(compiler) }
}

/// Compiles a string, and stores the program in `out`, or NULL on an error. A NULL `compiler` has the default options.
/// With no "language" it follows the extension of "name", and with neither it is Copperlace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compile(
    compiler: *const lacevm_compiler,
    source: lacevm_str,
    out: *mut *mut lacevm_program,
) -> *mut lacevm_error {
    unsafe { build(compiler, out, |compiler| compiler.compile(source.read("source")?)) }
}

/// The same for a file. With no "language" it follows the file's extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_compile_file(
    compiler: *const lacevm_compiler,
    path: lacevm_str,
    out: *mut *mut lacevm_program,
) -> *mut lacevm_error {
    unsafe { build(compiler, out, |compiler| compiler.compile_file(file_path(path.bytes("path")?)?)) }
}

fn file_path(bytes: &[u8]) -> Result<&Path> {
    #[cfg(unix)]
    return Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes)));
    #[cfg(not(unix))]
    utf8(bytes, "path").map(Path::new)
}

unsafe fn build(
    compiler: *const lacevm_compiler,
    out: *mut *mut lacevm_program,
    compile: impl FnOnce(&Compiler) -> Result<Program>,
) -> *mut lacevm_error {
    attempt(|| unsafe {
        handle::store(out, ptr::null_mut())?;
        let program = compile(&compiler.as_ref().unwrap_or(&lacevm_compiler::default()).0)?;
        handle::store(out, handle::new(lacevm_program::new(program)))
    })
}

struct UserData(*mut c_void);

// SAFETY: the pointer is only handed back to its callback, on the threads that the caller chose.
unsafe impl Send for UserData {}
unsafe impl Sync for UserData {}

unsafe fn add_processor(
    compiler: *mut lacevm_compiler,
    name: lacevm_str,
    is_pure: bool,
    processor: lacevm_processor_fn,
    user_data: UserData,
) -> Result<()> {
    let (compiler, name) = unsafe { (required(compiler.as_mut(), "compiler")?, name.read("name")?) };
    let processor = required(processor, "processor")?;
    compiler.0.processor(name, is_pure, move |input| {
        let (user_data, input, mut out) = (&user_data, lacevm_text::of(input), lacevm_text::default());
        if unsafe { processor(user_data.0, input.lend(), &mut out) } {
            return utf8(out.bytes(), "its result").map(str::to_owned).map_err(|error| error.0.message);
        }
        Err(if out.bytes().is_empty() { "it failed".into() } else { String::from_utf8_lossy(out.bytes()).into() })
    });
    Ok(())
}
