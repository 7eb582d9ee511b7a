// Assertions that stop at the first failure, and say where it was.

#include <lacevm.h>
#include <stdio.h>
#include <stdlib.h>

#define S LACEVM_STR
#define CHECK(condition) check(condition, #condition, "", __LINE__)
#define OK(call) check_ok(call, __LINE__)
#define SAME(actual, expected) check_same(actual, expected, __LINE__)
#define FAILS(call, kind, part) check_fails(call, S(kind), part, __LINE__)

static inline void check(bool holds, const char *wanted, const char *got, int line) {
  if (!holds) {
    fprintf(stderr, "line %d: wanted %s\n%s\n", line, wanted, got);
    exit(1);
  }
}

static inline void check_ok(lacevm_error *error, int line) {
  check(!error, "no error", lacevm_error_display(error).ptr, line);
}

// Compares the NUL after the text, too.
static inline void check_same(lacevm_str actual, lacevm_str expected, int line) {
  check(actual.len == expected.len && !memcmp(actual.ptr, expected.ptr, actual.len + 1), expected.ptr, actual.ptr, line);
}

static inline void check_fails(lacevm_error *error, lacevm_str kind, const char *part, int line) {
  check(strstr(lacevm_error_message(error).ptr, part), part, lacevm_error_display(error).ptr, line);
  check_same(lacevm_error_kind(error), kind, line);
  lacevm_error_free(error);
}
