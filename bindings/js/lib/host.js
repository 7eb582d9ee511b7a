// What the WebAssembly module calls, and the state of the calls into it.

import { LacevmError } from "./error.js";

/** The open calls, innermost last: a processor may render. Each has its `processors` by number, and their last `failure`. */
export const calls = [];

/** Once a call has been cut short, `error` says why, and the instance must run no further. */
export const crash = { error: undefined, panic: undefined };

/** Gives the processor's result, or undefined if it failed. */
export function runProcessor(id, text) {
  const call = calls.at(-1);
  let result;
  try {
    const value = call.processors.get(id)(text);
    if (typeof value !== "string") {
      throw new TypeError(`it returned ${value instanceof Promise ? "a promise" : typeof value}, and not a string`);
    }
    if (!value.isWellFormed()) throw new TypeError("it returned half of a surrogate pair");
    result = value;
  } catch (cause) {
    call.failure = { cause };
  }
  if (crash.error) throw crash.error;
  return result;
}

export function processorFailure() {
  const { cause } = calls.at(-1).failure;
  try {
    return String(cause instanceof Error ? cause.message : cause);
  } catch {
    return "it threw a value that has no text";
  }
}

export function appendItems(items, text, lengths) {
  let start = 0;
  for (const length of lengths) items.push(text.slice(start, (start += length)));
}

export function notePanic(message) {
  crash.panic = message;
}

export function newError(kind, message, display, seed, index) {
  const failure = kind === "processor" ? calls.at(-1).failure : undefined;
  return new LacevmError(kind, message, { display, seed, index, ...failure });
}

export function placeError(error, file, line, column) {
  Object.assign(error, { file, line, column });
}
