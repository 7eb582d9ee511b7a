// Calls into the WebAssembly instance, and replaces it after a crash.
//
// WebAssembly cannot unwind. When the engine's stack or the memory runs out, or on a panic, the instance is left
// half-way through its work. So it is dropped, and each program compiles again in the new one when it is next used.

import * as wasm from "../wasm/lacevm.js";
import { LacevmError } from "./error.js";
import { calls, crash } from "./host.js";

let generation = 0;
let lastProcessor = 0;

function explain(cause) {
  if (crash.panic) return new LacevmError("internal", `a bug in lacevm: ${crash.panic}`, { cause });
  return new LacevmError("limit", `WebAssembly ran out of stack or memory: ${cause.message}`, { cause });
}

function enter(processors, work) {
  const depth = calls.length;
  try {
    if (crash.error) {
      // An outer call is still inside the old instance, and has to leave it first.
      if (depth > 0) throw crash.error;
      generation++;
      wasm.__wbg_reset_state();
      crash.error = crash.panic = undefined;
    }
    calls.push({ processors, failure: undefined });
    return work();
  } catch (error) {
    if (error instanceof LacevmError) throw error;
    // First the mark, which needs no stack.
    crash.error = error;
    throw (crash.error = explain(error));
  } finally {
    calls.length = depth;
  }
}

/** A program in the instance, with all that it takes to compile it again. */
export class Compiled {
  #recipe;
  #processors;
  #program;
  #generation;

  constructor({ processors, ...recipe }) {
    this.#recipe = { ...recipe, processors: processors.map((processor) => ({ ...processor, id: ++lastProcessor })) };
    this.#processors = new Map(recipe.grammar?.#processors);
    for (const { id, run } of this.#recipe.processors) this.#processors.set(id, run);
  }

  /** Lends the instance's program to `work`, which may throw nothing of its own. */
  use(work) {
    return enter(this.#processors, () => work(this.#current()));
  }

  /** Frees the program's memory. One that may be running is left to the garbage collector. */
  release() {
    if (calls.length === 0 && !crash.error && this.#generation === generation) this.#program.free();
    this.#program = this.#generation = undefined;
  }

  #current() {
    if (this.#generation !== generation) {
      this.#program = this.#compile();
      this.#generation = generation;
    }
    return this.#program;
  }

  #compile() {
    const { source, settings, files, processors, grammar } = this.#recipe;
    const compiler = new wasm.Compiler();
    for (const [name, value] of settings) compiler.set(name, value);
    for (const [path, text] of files) compiler.file(path, text);
    if (grammar) compiler.grammar(grammar.#current());
    for (const { name, isPure, id } of processors) compiler.processor(name, isPure, id);
    return compiler.compile(source);
  }
}
