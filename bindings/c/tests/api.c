// Tests the library as a C program uses it. Its working folder is the root of the repository.

#include <pthread.h>

#include "check.h"

#define ORIGIN S("origin")

static lacevm_text *text;

static lacevm_program *compile(const lacevm_compiler *compiler, const char *source) {
  lacevm_program *program;
  OK(lacevm_compile(compiler, lacevm_cstr(source), &program));
  return program;
}

static lacevm_str render(const lacevm_program *program, const lacevm_options *options) {
  OK(lacevm_render(program, ORIGIN, 0, options, text));
  return lacevm_text_get(text);
}

static void text_survives(void) {
  lacevm_program *program = compile(NULL, "origin = \"🦉{word}\"");
  lacevm_options *options = lacevm_options_new();
  OK(lacevm_options_input(options, S("word"), S("first")));
  OK(lacevm_options_input(options, S("word"), S("a\0{b}𝄞")));
  SAME(render(program, options), S("🦉a\0{b}𝄞"));
  FAILS(lacevm_options_input(options, S("word"), S("\xff")), "encoding", "value is not UTF-8");
  lacevm_options_free(options);
  lacevm_program_free(program);
}

static void structured_rules_give_json(void) {
  lacevm_program *program = compile(NULL, "name = Mia, origin { who = \"{name}\", age = 9 }");
  lacevm_options *options = lacevm_options_new();
  bool is_structured;
  OK(lacevm_is_structured(program, ORIGIN, &is_structured));
  CHECK(is_structured);
  OK(lacevm_is_structured(program, S("name"), &is_structured));
  CHECK(!is_structured);
  OK(lacevm_options_set_number(options, S("compact_json"), true));
  SAME(render(program, options), S("{\"age\":9,\"who\":\"Mia\"}"));
  SAME(lacevm_program_warning(program, 0), S(""));
  lacevm_options_free(options);
  lacevm_program_free(program);
}

static void templates_take_data_and_a_grammar(void) {
  lacevm_compiler *compiler = lacevm_compiler_new();
  OK(lacevm_compiler_file(compiler, S("pets.conf"), S("pet = [owl]")));
  lacevm_program *grammar = compile(compiler, "include \"pets.conf\"");
  OK(lacevm_compiler_grammar(compiler, grammar));
  lacevm_program_free(grammar);
  OK(lacevm_compiler_set(compiler, S("language"), S("cottle")));
  lacevm_program *program = compile(compiler, "{user.name}: {rule('pet')}");
  lacevm_compiler_free(compiler);
  lacevm_options *options = lacevm_options_new();
  OK(lacevm_options_set(options, S("data"), S("{\"user\": {\"name\": \"Mia\"}}")));
  SAME(render(program, options), S("Mia: owl"));
  SAME(render(program, NULL), S(": owl"));
  OK(lacevm_options_set(options, S("data"), S("{\"user\": ")));
  FAILS(lacevm_render(program, ORIGIN, 0, options, text), "data", "expected");
  SAME(lacevm_text_get(text), S(""));
  lacevm_options_free(options);
  lacevm_program_free(program);
}

static bool count_calls(void *calls, lacevm_str input, lacevm_text *out) {
  ++*(int *)calls;
  lacevm_text_append(out, input.ptr[0] == 'x' ? S("\xff") : input);
  return input.ptr[0] != 'n';
}

static bool render_inner(void *program, lacevm_str rule, lacevm_text *out) {
  lacevm_error *error = lacevm_render(*(lacevm_program **)program, rule, 0, NULL, out);
  bool is_ok = !error;
  lacevm_text_append(out, lacevm_error_message(error));
  lacevm_error_free(error);
  return is_ok;
}

static void processors_override_fail_and_render(void) {
  int calls = 0, pure_calls = 0;
  lacevm_program *program;
  lacevm_compiler *compiler = lacevm_compiler_new();
  OK(lacevm_compiler_processor(compiler, S("uppercase"), count_calls, &calls));
  OK(lacevm_compiler_pure_processor(compiler, S("same"), count_calls, &pure_calls));
  OK(lacevm_compiler_processor(compiler, S("inner"), render_inner, &program));
  program = compile(compiler, "a = a, n = nope, x = x, l = loop, origin = \"{a | same | uppercase}{a | inner}\"\n"
                              "refused = \"{n | uppercase}\", garbled = \"{x | uppercase}\", loop = \"{l | inner}\"");
  lacevm_compiler_free(compiler);
  SAME(render(program, NULL), S("aa"));
  int folded = pure_calls;
  SAME(render(program, NULL), S("aa"));
  CHECK(calls == 2 && pure_calls == folded);
  FAILS(lacevm_render(program, S("refused"), 0, NULL, text), "processor", "nope");
  FAILS(lacevm_render(program, S("garbled"), 0, NULL, text), "processor", "not UTF-8");
  FAILS(lacevm_render(program, S("loop"), 0, NULL, text), "processor", "nested more than");
  lacevm_program_free(program);
}

static void errors_have_a_kind_a_place_and_an_item(void) {
  lacevm_compiler *compiler = lacevm_compiler_new();
  lacevm_program *program;
  uint64_t seed, index;
  OK(lacevm_compiler_set(compiler, S("name"), S("pets.conf")));
  lacevm_error *error = lacevm_compile(compiler, S("a = b\norigin = \"{a | shout}\""), &program);
  CHECK(!program && lacevm_error_line(error) == 2 && lacevm_error_column(error) == 16);
  CHECK(!lacevm_error_item(error, &seed, &index) && strstr(lacevm_error_display(error).ptr, "^^^^^"));
  SAME(lacevm_error_file(error), S("pets.conf"));
  FAILS(error, "unknown_processor", "shout");

  lacevm_options *options = lacevm_options_new();
  OK(lacevm_compiler_set_number(compiler, S("max_steps"), 50));
  OK(lacevm_options_set_number(options, S("seed"), UINT64_MAX));
  OK(lacevm_options_set_number(options, S("max_recursion_depth"), 30));
  program = compile(compiler, "origin = \"a{origin}{origin}\"");
  error = lacevm_render(program, ORIGIN, 5, options, text);
  CHECK(lacevm_error_item(error, &seed, &index) && seed == UINT64_MAX && index == 5);
  FAILS(error, "limit", "step limit");
  lacevm_program_free(program);
  lacevm_options_free(options);
  lacevm_compiler_free(compiler);
}

static void bad_arguments_are_errors(void) {
  lacevm_compiler *compiler = lacevm_compiler_new();
  lacevm_program *program = compile(NULL, "origin = a"), *missing;
  FAILS(lacevm_compiler_set(compiler, S("max_step"), S("1")), "usage", "no compile option `max_step`");
  FAILS(lacevm_compiler_set(compiler, S("max_steps"), S("-1")), "usage", "whole number");
  FAILS(lacevm_compiler_set(compiler, S("language"), S("cobol")), "usage", "one of copperlace");
  FAILS(lacevm_compiler_processor(compiler, S("p"), NULL, NULL), "usage", "processor is NULL");
  FAILS(lacevm_compile(NULL, lacevm_str_of(NULL, 1), &missing), "usage", "source is NULL");
  FAILS(lacevm_compile(NULL, S("a = b"), NULL), "usage", "out is NULL");
  FAILS(lacevm_compile_file(NULL, S("missing.conf"), &missing), "io", "missing.conf");
  FAILS(lacevm_render(NULL, ORIGIN, 0, NULL, text), "usage", "program is NULL");
  FAILS(lacevm_render(program, ORIGIN, 0, NULL, NULL), "usage", "out is NULL");
  FAILS(lacevm_render(program, S("absent"), 0, NULL, text), "unknown_name", "absent");
  FAILS(lacevm_batch(program, ORIGIN, 0, 1, NULL, NULL, NULL), "usage", "take is NULL");
  lacevm_program_free(missing);
  lacevm_program_free(program);
  lacevm_compiler_free(compiler);
}

// Follows a batch, and checks each item against a single render.
typedef struct {
  const lacevm_program *program;
  const lacevm_options *options;
  lacevm_text *text;
  uint64_t next, stop;
} follower;

static bool follow(void *data, lacevm_str item) {
  follower *f = data;
  OK(lacevm_render(f->program, ORIGIN, f->next++, f->options, f->text));
  SAME(item, lacevm_text_get(f->text));
  return f->next != f->stop;
}

static void *follow_a_batch(void *data) {
  follower *f = data;
  f->text = lacevm_text_new();
  OK(lacevm_batch(f->program, ORIGIN, f->next, 200, f->options, follow, f));
  lacevm_text_free(f->text);
  return NULL;
}

static void threads_share_a_program_and_its_batches_match(void) {
  lacevm_program *program;
  lacevm_options *options = lacevm_options_new();
  OK(lacevm_compile_file(NULL, S("examples/story.conf"), &program));
  OK(lacevm_options_set_number(options, S("seed"), 7));
  follower followers[] = {{program, options, NULL, 0, 0}, {program, options, NULL, 1000, 1010}};
  pthread_t threads[2];
  for (int i = 0; i < 2; i++) CHECK(!pthread_create(&threads[i], NULL, follow_a_batch, &followers[i]));
  for (int i = 0; i < 2; i++) CHECK(!pthread_join(threads[i], NULL));
  CHECK(followers[0].next == 200 && followers[1].next == 1010);
  OK(lacevm_batch(program, ORIGIN, 0, 0, options, follow, NULL));
  FAILS(lacevm_batch(program, ORIGIN, UINT64_MAX, 2, options, follow, NULL), "usage", "past the last index");
  lacevm_options_free(options);
  lacevm_program_free(program);
}

int main(void) {
  text = lacevm_text_new();
  text_survives();
  structured_rules_give_json();
  templates_take_data_and_a_grammar();
  processors_override_fail_and_render();
  errors_have_a_kind_a_place_and_an_item();
  bad_arguments_are_errors();
  threads_share_a_program_and_its_batches_match();
  lacevm_text_free(text);
  puts("the API tests pass");
}
