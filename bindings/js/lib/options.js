// Checks what callers pass, and turns it into the strings and bigints that the WebAssembly module takes.
// Each reader takes a value and the name to blame.

import { usage } from "./error.js";

function expected(name, what, value) {
  const isShort = ["number", "bigint", "boolean", "undefined"].includes(typeof value) || value === null;
  return usage(`${name} has to be ${what}, and is ${isShort ? value : `of type ${typeof value}`}`);
}

export function text(value, name) {
  if (typeof value !== "string") throw expected(name, "a string", value);
  if (!value.isWellFormed()) throw usage(`${name} holds half of a surrogate pair`);
  return value;
}

function flag(value, name) {
  if (typeof value !== "boolean") throw expected(name, "true or false", value);
  return value;
}

function unsigned(value, name) {
  const number = Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof number === "bigint" && number === BigInt.asUintN(64, number)) return number;
  throw expected(name, "a whole number from 0 to 2^64 - 1 (from 2^53, a bigint)", value);
}

function callable(value, name) {
  if (typeof value !== "function") throw expected(name, "a function", value);
  return value;
}

function object(value, name) {
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw expected(name, "an object", value);
  return value;
}

function texts(value, name) {
  if (!Array.isArray(value)) throw expected(name, "an array", value);
  return Array.from(value, (item, index) => text(item, `${name}[${index}]`));
}

/** A reader of an object or a Map, which gives its entries. */
const entriesOf = (read) => (value, name) =>
  (value instanceof Map ? [...value] : Object.entries(object(value, name))).map(([key, item]) => [
    text(key, `a key of ${name}`),
    read(item, `${name}.${key}`),
  ]);

/** Keeps `JSON.stringify` from turning a value into null or {} unnoticed. */
function faithful(key, value) {
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return Number(value);
  if (typeof value === "number" && !Number.isFinite(value)) throw new TypeError(`\`${key}\` is ${value}`);
  return value;
}

function json(value, name) {
  if (typeof value === "string") return text(value, name);
  object(value, name);
  try {
    return JSON.stringify(value, faithful);
  } catch (error) {
    throw usage(`${name} cannot be written as JSON: ${error.message}`);
  }
}

/** The readers of options that the module takes by name, and of those that are handled on this side. */
function table(named, own) {
  const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return new Map([
    ...Object.entries(named).map(([name, read]) => [name, { read, setting: snakeCase(name) }]),
    ...Object.entries(own).map(([name, read]) => [name, { read }]),
  ]);
}

export const COMPILE = table(
  {
    ...{ language: text, name: text, words: text, trim: text, delimiters: text, escape: text },
    ...{ optimize: flag, english: flag },
    ...{ maxSource: unsigned, maxMemory: unsigned, maxFrames: unsigned, maxSteps: unsigned },
  },
  { files: entriesOf(text), processors: entriesOf(callable), pureProcessors: entriesOf(callable), grammar: object },
);

const NAMED = { data: json, script: text, maxRecursionDepth: unsigned, compactJson: flag };
const OWN = { seed: unsigned, inputs: entriesOf(text), args: texts };
export const RENDER = table(NAMED, { ...OWN, index: unsigned });
export const BATCH = table({ ...NAMED, unique: flag }, { ...OWN, start: unsigned, count: unsigned });

/** Gives the named options as the pairs `settings`, and each of the others under its name. */
export function read(options, known) {
  const result = { settings: [] };
  for (const [name, value] of Object.entries(object(options, "options"))) {
    const option = known.get(name);
    if (!option) throw usage(`there is no option \`${name}\` here, only ${[...known.keys()].join(", ")}`);
    if (value === undefined) continue;
    if (option.setting) result.settings.push([option.setting, String(option.read(value, name))]);
    else result[name] = option.read(value, name);
  }
  return result;
}
