// The public functions, which index.d.ts documents. node.js and browser.js load the module first.

import { usage } from "./error.js";
import { Compiled } from "./instance.js";
import { BATCH, COMPILE, RENDER, read, text } from "./options.js";

export { LacevmError } from "./error.js";

const MOST_ITEMS = 2n ** 32n - 1n;

// WebAssembly has no randomness of its own. Seeds are fetched many at a time, as a fetch costs more than a render.
const seeds = new BigUint64Array(128);
let seedsLeft = 0;

function randomSeed() {
  if (seedsLeft === 0) seedsLeft = crypto.getRandomValues(seeds).length;
  return seeds[--seedsLeft];
}

/** Reads `(rule, options)` or `(options)`. `entry` is the arguments that each of the module's methods starts with. */
function request(rule = "origin", options, known) {
  if (typeof rule === "object" && options === undefined) return request(undefined, rule, known);
  const given = read(options === undefined ? {} : options, known);
  const [settings, inputs] = [[], []];
  for (const [name, value] of given.settings) settings.push(name, value);
  for (const arg of given.args ?? []) settings.push("arg", arg);
  for (const [name, value] of given.inputs ?? []) inputs.push(name, value);
  given.entry = [text(rule, "the rule"), settings, inputs];
  return given;
}

/** What each program that has not been freed stands for. */
const live = new WeakMap();

function compiled(program) {
  if (!live.has(program)) throw usage("this is no program from compile(), or it has been freed");
  return live.get(program);
}

export class Program {
  get language() {
    return compiled(this).use((program) => program.language());
  }

  get warnings() {
    return compiled(this).use((program) => program.warnings());
  }

  render(rule, options) {
    const { entry, seed = randomSeed(), index = 0n } = request(rule, options, RENDER);
    return compiled(this).use((program) => program.render(...entry, seed, index));
  }

  value(rule, options) {
    const { entry, seed = randomSeed(), index = 0n } = request(rule, options, RENDER);
    const [isJson, item] = compiled(this).use((program) => [
      program.isStructured(...entry),
      program.render(...entry, seed, index),
    ]);
    return isJson ? JSON.parse(item) : item;
  }

  batch(rule, options) {
    const { entry, seed = randomSeed(), start = 0n, count } = request(rule, options, BATCH);
    if (count === undefined) throw usage("a batch needs a count");
    if (count > MOST_ITEMS) throw usage(`count is ${count}, which is more than an array holds`);
    const items = [];
    compiled(this).use((program) => program.batch(...entry, seed, start, count, items));
    return items;
  }

  isStructured(rule, options) {
    const { entry } = request(rule, options, RENDER);
    return compiled(this).use((program) => program.isStructured(...entry));
  }

  disassemble(rule, options) {
    const { entry } = request(rule, options, RENDER);
    return compiled(this).use((program) => program.disassemble(...entry));
  }

  free() {
    live.get(this)?.release();
    live.delete(this);
  }
}

export function compile(source, options = {}) {
  const { settings, files = [], processors = [], pureProcessors = [], grammar } = read(options, COMPILE);
  const describe = (entries, isPure) => entries.map(([name, run]) => ({ name, run, isPure }));
  const result = new Compiled({
    source: text(source, "the source"),
    settings,
    files,
    processors: [...describe(processors, false), ...describe(pureProcessors, true)],
    grammar: grammar && compiled(grammar),
  });
  // The first use compiles, and errors in the source belong to this call.
  result.use(() => {});
  const program = new Program();
  live.set(program, result);
  return program;
}
