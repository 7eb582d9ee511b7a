// Runs the golden seeds, which come on standard input as golden_fields.py writes them.

#include "check.h"

// The next field, in memory that the caller frees. Its pointer is NULL at the end of the input.
static lacevm_str field(void) {
  size_t len;
  if (scanf("%zu:", &len) != 1) return lacevm_str_of(NULL, 0);
  char *bytes = calloc(len + 1, 1);
  CHECK(bytes && fread(bytes, 1, len, stdin) == len);
  return lacevm_str_of(bytes, len);
}

static bool compare(void *expected, lacevm_str item) {
  SAME(item, *(lacevm_str *)expected);
  ((lacevm_str *)expected)->ptr = NULL;
  return true;
}

static void run(const lacevm_str *fields, size_t count) {
  lacevm_str language = fields[0], source = fields[1], rule = fields[2], output = fields[4];
  uint64_t index = strtoull(fields[3].ptr, NULL, 10);
  lacevm_compiler *compiler = lacevm_compiler_new();
  lacevm_options *options = lacevm_options_new();
  lacevm_text *text = lacevm_text_new();
  lacevm_program *program;
  OK(lacevm_compiler_set(compiler, S("language"), language));
  OK(lacevm_compile(compiler, source, &program));
  for (const lacevm_str *pair = fields + 5; pair < fields + count; pair += 2) {
    OK(pair->ptr[0] == '=' ? lacevm_options_input(options, lacevm_cstr(pair->ptr + 1), pair[1])
                           : lacevm_options_set(options, pair[0], pair[1]));
  }
  SAME(lacevm_program_language(program), language);
  OK(lacevm_render(program, rule, index, options, text));
  SAME(lacevm_text_get(text), output);
  OK(lacevm_batch(program, rule, index, 1, options, compare, &output));
  CHECK(!output.ptr);
  lacevm_program_free(program);
  lacevm_text_free(text);
  lacevm_options_free(options);
  lacevm_compiler_free(compiler);
}

int main(void) {
  int cases = 0;
  for (lacevm_str head; (head = field()).ptr; cases++) {
    size_t count = strtoul(head.ptr, NULL, 10);
    lacevm_str fields[count];
    for (size_t i = 0; i < count; i++) fields[i] = field();
    run(fields, count);
    for (size_t i = 0; i < count; i++) free((void *)fields[i].ptr);
    free((void *)head.ptr);
  }
  CHECK(cases > 0 && feof(stdin));
  printf("%d golden seeds pass\n", cases);
}
