// lacevm: generative grammars and text templates, compiled to bytecode.
//
// Errors. A function that can fail returns NULL, or a lacevm_error that the caller frees.
//
// Ownership. Each handle has one _free function, which accepts NULL, and handles may be freed in any order. No function
// keeps a pointer that it is given, but for a processor's user_data. A lacevm_str that a function returns is borrowed
// from the handle it came from, until that is changed or freed, and a NUL follows its last byte.
//
// Threads. A handle may move between threads. Any number of threads may use one at once through const pointers; a
// call that takes it without const needs it alone.
//
// Pointers must be NULL or valid. NULL where a handle is needed gives an error of kind "usage", or an empty result from
// a function that cannot fail. A callback must return: it may neither throw nor call longjmp.

#ifndef LACEVM_H
#define LACEVM_H

// Made by cbindgen. To update it, run `cargo run -p lacevm-c-header --example header > c/include/lacevm.h` in bindings/.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// The options of compilation. Programs do not need it once they are compiled.
typedef struct lacevm_compiler lacevm_compiler;

// Why a call failed.
typedef struct lacevm_error lacevm_error;

// What to render with: the seed, inputs, data and so on. It belongs to no program, and serves any number of calls.
typedef struct lacevm_options lacevm_options;

// A compiled source. Any number of threads may render with it at once.
typedef struct lacevm_program lacevm_program;

// A buffer that receives text. It keeps its memory, so one buffer serves many calls.
typedef struct lacevm_text lacevm_text;

// Borrowed UTF-8, which may hold NUL. `ptr` may be NULL if `len` is 0.
typedef struct {
  const char *ptr;
  size_t len;
} lacevm_str;

// A custom processor. It appends its result to `out` and returns true, or appends a message and returns false. Both
// `input`, which a NUL follows, and `out` are only lent for the call.
//
// It runs on the thread that renders or compiles, and on others only in a batch that sets "threads". It may render,
// also with the program that called it.
typedef bool (*lacevm_processor_fn)(void *user_data, lacevm_str input, lacevm_text *out);

// Takes one item of a batch, and returns whether to go on. `item`, which a NUL follows, is only lent for the call.
typedef bool (*lacevm_item_fn)(void *user_data, lacevm_str item);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// A compiler with the default options.
lacevm_compiler *lacevm_compiler_new(void);

// Sets an option, such as "language" to "cottle" or "sandbox" to "false". docs/bindings.md lists them.
lacevm_error *lacevm_compiler_set(lacevm_compiler *compiler, lacevm_str name, lacevm_str value);

// Sets an option that is a number, such as "max_steps", or a flag, to 0 or 1.
lacevm_error *lacevm_compiler_set_number(lacevm_compiler *compiler, lacevm_str name, uint64_t value);

// Supplies a file that sources can include, by its path from the main source's folder.
lacevm_error *lacevm_compiler_file(lacevm_compiler *compiler, lacevm_str path, lacevm_str text);

// Lets templates call `rule("name")` on a grammar, and its processors as functions.
lacevm_error *lacevm_compiler_grammar(lacevm_compiler *compiler, const lacevm_program *grammar);

// Adds a processor, in place of any of that name, builtin or not. `user_data` stays the caller's, and has to be valid
// whenever this compiler is used, or a program that comes from it.
lacevm_error *lacevm_compiler_processor(lacevm_compiler *compiler,
                                        lacevm_str name,
                                        lacevm_processor_fn processor,
                                        void *user_data);

// The same for a processor whose result depends on its input alone. It may run ahead of time, also on text that is
// never drawn, and then costs nothing when rendering.
lacevm_error *lacevm_compiler_pure_processor(lacevm_compiler *compiler,
                                             lacevm_str name,
                                             lacevm_processor_fn processor,
                                             void *user_data);

// Frees a compiler.
void lacevm_compiler_free(lacevm_compiler *compiler);

// Compiles a string, and stores the program in `out`, or NULL on an error. A NULL `compiler` has the default options.
// With no "language" it follows the extension of "name", and with neither it is Copperlace.
lacevm_error *lacevm_compile(const lacevm_compiler *compiler, lacevm_str source, lacevm_program **out);

// The same for a file. With no "language" it follows the file's extension.
lacevm_error *lacevm_compile_file(const lacevm_compiler *compiler, lacevm_str path, lacevm_program **out);

// What went wrong, such as "syntax", "limit" or "processor". Later releases may add kinds.
lacevm_str lacevm_error_kind(const lacevm_error *error);

// The message alone.
lacevm_str lacevm_error_message(const lacevm_error *error);

// All the errors as the command line shows them, with their source lines.
lacevm_str lacevm_error_display(const lacevm_error *error);

// The file's path, or the name of a source that is no file. It is empty if the error has no place.
lacevm_str lacevm_error_file(const lacevm_error *error);

// The line, from 1, or 0 if the error has no place.
size_t lacevm_error_line(const lacevm_error *error);

// The column in characters, from 1, or 0 if the error has no place.
size_t lacevm_error_column(const lacevm_error *error);

// Tells whether an item failed. If one did, stores its seed and its index through the pointers that are not NULL.
bool lacevm_error_item(const lacevm_error *error, uint64_t *seed, uint64_t *index);

// Frees an error.
void lacevm_error_free(lacevm_error *error);

// The default options, with which each call has a random seed.
lacevm_options *lacevm_options_new(void);

// Sets an option, such as "data" to a JSON object. "arg" adds an argument each time. docs/bindings.md lists them.
lacevm_error *lacevm_options_set(lacevm_options *options, lacevm_str name, lacevm_str value);

// Sets an option that is a number, such as "seed", or a flag, to 0 or 1.
lacevm_error *lacevm_options_set_number(lacevm_options *options, lacevm_str name, uint64_t value);

// Gives an input its text, in place of any it had. It hides a rule or a variable of that name.
lacevm_error *lacevm_options_input(lacevm_options *options, lacevm_str name, lacevm_str value);

// Frees options.
void lacevm_options_free(lacevm_options *options);

// Renders item `index` of `rule` into `out`, in place of what that held. An error leaves it empty. A structured rule
// gives JSON, and a template ignores `rule`. NULL `options` are the defaults.
lacevm_error *lacevm_render(const lacevm_program *program,
                            lacevm_str rule,
                            uint64_t index,
                            const lacevm_options *options,
                            lacevm_text *out);

// Renders `count` items from index `start` on, in constant memory, and gives each to `take`, in order and on the
// calling thread. If an item fails, `take` has had all those before it. It is no error for `take` to stop the batch.
lacevm_error *lacevm_batch(const lacevm_program *program,
                           lacevm_str rule,
                           uint64_t start,
                           uint64_t count,
                           const lacevm_options *options,
                           lacevm_item_fn take,
                           void *user_data);

// Stores in `out` whether `rule` is an object, so that each of its items is JSON.
lacevm_error *lacevm_is_structured(const lacevm_program *program, lacevm_str rule, bool *out);

// The language of the source, as the option "language" names it.
lacevm_str lacevm_program_language(const lacevm_program *program);

// Warning number `index`, from 0, about the files, such as an encoding that had to be guessed. It is empty past the last.
lacevm_str lacevm_program_warning(const lacevm_program *program,
                                  size_t index);

// Frees a program, which no call may still be using.
void lacevm_program_free(lacevm_program *program);

// An empty buffer.
lacevm_text *lacevm_text_new(void);

// What the buffer holds.
lacevm_str lacevm_text_get(const lacevm_text *text);

// Adds a copy of `more`, which may not be borrowed from this buffer. This is how a processor answers.
void lacevm_text_append(lacevm_text *text, lacevm_str more);

// Frees a buffer from lacevm_text_new.
void lacevm_text_free(lacevm_text *text);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LACEVM_H */

#ifndef LACEVM_STR
// A string literal as a lacevm_str.
#define LACEVM_STR(literal) lacevm_str_of("" literal, sizeof(literal) - 1)

// The `len` bytes at `ptr`.
static inline lacevm_str lacevm_str_of(const char *ptr, size_t len) {
  lacevm_str str = {ptr, len};
  return str;
}

// A NUL-terminated string. NULL is empty.
static inline lacevm_str lacevm_cstr(const char *text) { return lacevm_str_of(text, text ? strlen(text) : 0); }
#endif
