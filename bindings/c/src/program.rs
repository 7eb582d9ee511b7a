//! Programs, and rendering.

use std::ffi::c_void;

use lacevm_bindings::{Error, Program, RenderOptions, Result, lacevm};

use crate::error::{attempt, lacevm_error};
use crate::handle::{self, required};
use crate::options::lacevm_options;
use crate::text::{lacevm_str, lacevm_text};

/// A compiled source. Any number of threads may render with it at once.
pub struct lacevm_program {
    pub(crate) program: Program,
    language: lacevm_text,
    warnings: Vec<lacevm_text>,
}

impl lacevm_program {
    pub(crate) fn new(program: Program) -> Self {
        let warnings = program.warnings().iter().map(|warning| lacevm_text::of(warning)).collect();
        Self { language: lacevm_text::of(program.inner().language().name()), warnings, program }
    }
}

/// Takes one item of a batch, and returns whether to go on. `item`, which a NUL follows, is only lent for the call.
pub type lacevm_item_fn = Option<unsafe extern "C" fn(user_data: *mut c_void, item: lacevm_str) -> bool>;

/// Renders item `index` of `rule` into `out`, in place of what that held. An error leaves it empty. A structured rule
/// gives JSON, and a template ignores `rule`. NULL `options` are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_render(
    program: *const lacevm_program,
    rule: lacevm_str,
    index: u64,
    options: *const lacevm_options,
    out: *mut lacevm_text,
) -> *mut lacevm_error {
    // `out` is not touched before the item is done: `rule` may point into it, and a processor may render into it.
    let error = attempt(|| unsafe {
        let mut out = required(std::ptr::NonNull::new(out), "out")?;
        enter(program, rule, options, |program, rule, options| {
            program.render(rule, index, options, |item| out.as_mut().set(item))
        })
    });
    if let Some(out) = unsafe { out.as_mut() }.filter(|_| !error.is_null()) {
        out.clear();
    }
    error
}

/// Renders `count` items from index `start` on, in constant memory, and gives each to `take`, in order and on the
/// calling thread. If an item fails, `take` has had all those before it. It is no error for `take` to stop the batch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_batch(
    program: *const lacevm_program,
    rule: lacevm_str,
    start: u64,
    count: u64,
    options: *const lacevm_options,
    take: lacevm_item_fn,
    user_data: *mut c_void,
) -> *mut lacevm_error {
    attempt(|| unsafe {
        #[cfg(target_os = "linux")]
        keep_main_thread();
        let (take, mut buffer) = (required(take, "take")?, lacevm_text::default());
        enter(program, rule, options, |program, rule, options| {
            let outcome = program.batch(rule, start, count, options)?.for_each(|item| {
                buffer.set(item);
                if take(user_data, buffer.lend()) { Ok(()) } else { Err(Stop(None)) }
            });
            outcome.err().and_then(|stop| stop.0).map_or(Ok(()), Err)
        })
    })
}

/// Stores in `out` whether `rule` is an object, so that each of its items is JSON.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_is_structured(
    program: *const lacevm_program,
    rule: lacevm_str,
    out: *mut bool,
) -> *mut lacevm_error {
    attempt(|| unsafe {
        let entry = enter(program, rule, std::ptr::null(), Program::entry)?;
        handle::store(out, entry.is_structured())
    })
}

/// The language of the source, as the option "language" names it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_program_language(program: *const lacevm_program) -> lacevm_str {
    unsafe { program.as_ref() }.map_or_else(lacevm_str::empty, |program| program.language.lend())
}

/// Warning number `index`, from 0, about the files, such as an encoding that had to be guessed. It is empty past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_program_warning(program: *const lacevm_program, index: usize) -> lacevm_str {
    let warning = unsafe { program.as_ref() }.and_then(|program| program.warnings.get(index));
    warning.map_or_else(lacevm_str::empty, lacevm_text::lend)
}

/// Frees a program, which no call may still be using.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lacevm_program_free(program: *mut lacevm_program) {
    unsafe { handle::free(program) }
}

/// Reads the arguments that all calls on a program have.
unsafe fn enter<T>(
    program: *const lacevm_program,
    rule: lacevm_str,
    options: *const lacevm_options,
    work: impl FnOnce(&Program, &str, &RenderOptions) -> Result<T>,
) -> Result<T> {
    let (program, rule, options) = unsafe { (program.as_ref(), rule.read("rule")?, options.as_ref()) };
    work(&required(program, "program")?.program, rule, &options.unwrap_or(&lacevm_options::default()).0)
}

/// A batch makes Rust allocate a record of the calling thread. The main thread's lasts until exit, behind an interior
/// pointer that valgrind reports as a possible leak in the caller's program. A plain pointer to it prevents that.
#[cfg(target_os = "linux")]
fn keep_main_thread() {
    static MAIN: std::sync::OnceLock<std::thread::Thread> = std::sync::OnceLock::new();
    // SAFETY: the call has no arguments, and cannot fail.
    if MAIN.get().is_none() && unsafe { libc::syscall(libc::SYS_gettid) } as u32 == std::process::id() {
        MAIN.get_or_init(std::thread::current);
    }
}

/// Why a batch ended early: an error, or none if the callback stopped it.
struct Stop(Option<Error>);

impl From<lacevm::Error> for Stop {
    fn from(error: lacevm::Error) -> Self {
        Self(Some(error.into()))
    }
}
