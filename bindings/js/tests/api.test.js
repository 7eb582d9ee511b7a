// The package as its users see it in Node.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";

import { LacevmError, compile } from "lacevm";

const LETTERS = `x = [${[..."abcdefghijklmnopqrstuvwxyz"]}], origin = "${"{x}".repeat(20)}"`;
const LAST = 2n ** 64n - 1n;

const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
const fails = (work, expected) => assert.throws(work, { name: "LacevmError", ...expected });

test("the golden seeds give their items, optimised or not, alone or in a batch", () => {
  const cases = JSON.parse(readFileSync(`${process.env.LACEVM_ROOT}/tests/golden-seeds.json`, "utf8"));
  assert.equal(new Set(cases.map(({ language }) => language)).size, 6);
  for (const { name, language, source, rule, inputs, data, script, args, options, seed, index, output } of cases) {
    const named = Object.fromEntries(Object.entries(options).map(([key, value]) => [camelCase(key), value]));
    const given = { ...named, inputs, data, script, args, seed: BigInt(seed) };
    for (const optimize of [true, false]) {
      const program = compile(source, { language, optimize });
      assert.equal(program.language, language);
      assert.equal(program.render(rule, { ...given, index: BigInt(index) }), output, name);
      assert.deepEqual(program.batch(rule, { ...given, start: BigInt(index), count: 1 }), [output], name);
    }
  }
});

test("a number and a bigint are the same seed", () => {
  const program = compile(LETTERS);
  assert.equal(program.render({ seed: 2 ** 40, index: 5 }), program.render({ seed: 2n ** 40n, index: 5n }));
  assert.notEqual(program.render({ seed: 2 ** 32 }), program.render({ seed: 0 }));
});

test("without a seed, calls and processes differ", () => {
  const program = compile(LETTERS);
  const items = Array.from({ length: 300 }, () => [program.render(), ...program.batch({ count: 1 })]).flat();
  assert.equal(new Set(items).size, 600);
  const script = `import("lacevm").then(({ compile }) => console.log(compile(${JSON.stringify(LETTERS)}).render()))`;
  const first = () => execFileSync(process.execPath, ["-e", script], { encoding: "utf8" });
  assert.notEqual(first(), first());
});

test("a batch is its single items, whatever their characters", () => {
  const program = compile('x = ["", "é", "🦉", "\\n", "\\ufeff", "a longer piece of text"], origin = "{x}{x}"');
  const singles = Array.from({ length: 20_000 }, (_, index) => program.render({ seed: 1, index: index + 5 }));
  assert.deepEqual(program.batch({ seed: 1, start: 5, count: 20_000 }), singles);
  assert.deepEqual(program.batch({ count: 0 }), []);
  assert.deepEqual(compile("origin = [a, b, c]").batch({ count: 3, unique: true }).sort(), ["a", "b", "c"]);
  assert.equal(new Set(compile(LETTERS).batch({ count: 50_000, unique: true })).size, 50_000);
});

test("a structured rule gives JSON text, or a value", () => {
  const program = compile('origin { who = "{who}", tags = [1, true] }, plain = "[1]"');
  const inputs = { who: '"{x}"\0' };
  assert.deepEqual(program.value({ inputs }), { who: inputs.who, tags: [1, true] });
  assert.equal(program.render({ inputs: { who: "a" }, compactJson: true }), '{"tags":[1,true],"who":"a"}');
  assert.equal(program.value("plain"), "[1]");
  assert.deepEqual([program.isStructured(), program.isStructured("plain")], [true, false]);
  assert.match(program.disassemble("plain"), /\[1\]/);
});

test("data is an object or its JSON, and loses nothing silently", () => {
  const program = compile("{a.b}", { language: "cottle" });
  for (const data of [{ a: { b: 5 } }, '{"a": {"b": 5}}', new Map([["a", new Map([["b", 5n]])]])]) {
    assert.equal(program.render({ data }), "5");
  }
  assert.equal(program.render(), "");
  const loop = {};
  loop.a = loop;
  for (const data of [{ a: NaN }, { a: LAST }, loop, [1]]) fails(() => program.render({ data }), { kind: "usage" });
  fails(() => program.render({ data: '{\n"a": }' }), { file: "<data>", line: 2 });
});

test("includes come from the given files, and from nowhere else", () => {
  const files = { "parts/a.conf": 'include "b.conf"', "parts/b.conf": "pet = owl" };
  assert.equal(compile('include "parts/a.conf"\norigin = "{pet}"', { files }).render(), "owl");
  assert.equal(compile('<% t("a", {}) %>', { language: "copper", files: { a: "inner" } }).render(), "inner");
  fails(() => compile('include required("package.json")'), { kind: "denied", line: 1 });
});

test("options reach the compiler", () => {
  assert.equal(compile("{1 + 1}", { name: "sum.cottle" }).render(), "2");
  assert.equal(compile("{a}«1 + 1»", { language: "cottle", delimiters: "« ¦ »" }).render(), "{a}2");
  const words = "[pluralize]\nowl = 'owlen'";
  assert.equal(compile('a = owl, origin = "{a | pluralize}"', { words }).render(), "owlen");
});

test("a processor replaces a builtin, and only a pure one runs ahead", () => {
  let calls = 0;
  const count = () => String(++calls);
  const source = 'a = x, origin = "{a | uppercase}"';
  assert.deepEqual(compile(source, { processors: { uppercase: count } }).batch({ count: 3 }), ["1", "2", "3"]);
  assert.equal(new Set(compile(source, { pureProcessors: { uppercase: count } }).batch({ count: 3 })).size, 1);
});

test("a template calls a grammar and its processors, even once that is freed", () => {
  const grammar = compile('a = owl, pet = "{a | twice}"', { processors: { twice: (text) => text + text } });
  const template = compile("{rule('pet')}", { language: "cottle", grammar });
  grammar.free();
  assert.equal(template.render(), "owlowl");
});

test("what a processor throws comes back as an error", () => {
  const cause = new RangeError("no owls");
  let behave = () => assert.fail(cause);
  const program = compile('a = owl\norigin = "{a | odd}"', { processors: { odd: (text) => behave(text) } });
  fails(() => program.render({ seed: LAST, index: 2 }), { kind: "processor", cause, line: 2, seed: LAST, index: 2n });
  fails(() => program.batch({ count: 9 }), { kind: "processor", message: /no owls/ });
  const throwBare = () => {
    throw Object.create(null);
  };
  for (behave of [() => 5, async () => "late", () => "\ud800", throwBare, () => program.render()]) {
    fails(() => program.render(), { kind: "processor" });
  }
  behave = (text) => (program.free(), text);
  assert.equal(program.render(), "owl");
  fails(() => program.render(), { kind: "usage", message: /freed/ });
});

test("an error has its kind and place", () => {
  const place = { file: "inn.conf", line: 2, column: 13 };
  const program = compile('a = b\norigin = "🦉{guest}"', { name: "inn.conf" });
  fails(() => program.render(), { kind: "unknown_name", message: "unknown rule: guest", ...place, display: /\^/ });
  fails(() => compile("a = b\nc = }"), { kind: "syntax", line: 2, seed: undefined });
  assert.throws(() => compile("}"), LacevmError);
});

test("wrong arguments are refused by name", () => {
  const program = compile(LETTERS);
  for (const seed of [-1, 1.5, 2 ** 53, NaN, "7", null, LAST + 1n]) {
    fails(() => program.render({ seed }), { kind: "usage", message: /^seed has to be/ });
  }
  const wrong = [
    [/source/, () => compile(5)],
    [/language/, () => compile("", { language: "jinja" })],
    [/max_steps/, () => compile("", { max_steps: 1 })],
    [/processors.a/, () => compile("", { processors: { a: "b" } })],
    [/no program/, () => compile("", { grammar: {} })],
    [/inputs.x/, () => program.render({ inputs: { x: 1 } })],
    [/surrogate/, () => program.render({ inputs: { x: "\ud800" } })],
    [/options/, () => program.render(null)],
    [/count/, () => program.batch()],
    [/array/, () => program.batch({ count: LAST })],
    [/last index/, () => program.batch({ start: LAST, count: 2 })],
  ];
  for (const [message, work] of wrong) fails(work, { kind: "usage", message });
});
