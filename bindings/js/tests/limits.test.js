// Limits hold with 32-bit sizes and the engine's stack, and no failure spoils the instance.

import assert from "node:assert/strict";
import { test } from "node:test";

import { compile } from "lacevm";

const cottle = (source, options) => compile(source, { language: "cottle", ...options });
const exceeds = (work, message) => assert.throws(work, { name: "LacevmError", kind: "limit", message });

test("each limit can be set", () => {
  exceeds(() => cottle("{while 1:}", { maxSteps: 1000 }).render(), /1000 steps/);
  exceeds(() => cottle("{while 1:text}", { maxMemory: 1000 }).render(), /1000 bytes/);
  exceeds(() => cottle("{set f() to:{f()}.}{f()}", { maxFrames: 10 }).render(), /10 open calls/);
  exceeds(() => cottle("some text", { maxSource: 4 }), /4 bytes/);
  assert.equal(cottle("text", { maxSource: 2 ** 32, maxMemory: 2 ** 32, maxFrames: 2 ** 32 }).render(), "text");
});

test("numbers above 32 bits are not cut short", () => {
  const copper = (source) => compile(source, { language: "copper" }).render({ data: { list: ["a", "b"] } });
  assert.equal(cottle("{list[4294967296]}").render({ data: { list: ["a"] } }), "");
  assert.throws(() => copper("<% html(list[4294967296]) %>"), (error) => error.kind !== "internal");
  exceeds(() => cottle("{len(join(range(2000000000), 'ab'))}", { maxSteps: 1e6 }).render(), /limit exceeded/);
});

const nest = (open, middle, close) => (depth) => open.repeat(depth) + middle + close.repeat(depth);
const NESTED = [
  ["copperlace", (depth) => `origin = ${nest("[", "a", "]")(depth)}`],
  ["copperlace", (depth) => `origin ${nest("{ a ", "= b", "}")(depth)}`],
  ["tracery", (depth) => `{"origin": "${nest("[", "b", "]")(depth)}"}`],
  ["cottle", nest("{if a:", "b", "}")],
  ["cottle", (depth) => `{${nest("abs(", "a", ")")(depth)}}`],
  ["copper", (depth) => `<% html(${nest("(", "1", ")")(depth)}) %>`],
  ["codepurify", nest("{|if true|}", "b", "{|/if|}")],
  ["capy", (depth) => `function a\n    write ${nest("(upper ", '"b"', ")")(depth)}\nend`],
];

test("the stack holds nesting up to the limit", () => {
  for (const [language, source] of NESTED) {
    const render = (depth) => compile(source(depth), { language }).render(language === "capy" ? { script: "a" } : {});
    assert.equal(typeof render(250), "string");
    exceeds(() => render(10_000), /nesting limit/);
  }
});

/** Runs `work` with ever more stack left, until it succeeds. Gives the errors on the way. */
function nearOverflow(work) {
  const errors = [];
  const descend = () => {
    try {
      descend();
    } catch (error) {
      errors.push(error);
      // Trying at every depth would take long.
      if (errors.length % 100 !== 0) throw null;
      work();
    }
  };
  descend();
  return errors;
}

test("programs outlive an overflow of the engine's stack", () => {
  const grammar = compile('a = owl, pet = "{a | twice}"', { processors: { twice: (text) => text + text } });
  const template = cottle("{rule('pet')}", { grammar });
  const overflow = () => nearOverflow(() => cottle(nest("{if a:", "b", "}")(250)).render());

  assert.ok(overflow().some((error) => error?.kind === "limit" && /ran out of stack/.test(error.message)));
  assert.equal(template.render(), "owlowl");

  // Inside a processor, the outer render cannot go on in the same instance.
  const processors = { odd: () => assert.throws(overflow) ?? "swallowed" };
  exceeds(() => compile('a = b, origin = "{a | odd}"', { processors }).render(), /ran out of stack/);
  grammar.free();
  assert.equal(template.render(), "owlowl");
});
