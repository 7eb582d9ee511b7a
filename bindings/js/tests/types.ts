// Compiled and never run: the declarations accept right uses, and refuse wrong ones.

import { type Json, type Language, LacevmError, Program, compile } from "lacevm";

const grammar: Program = compile("", { files: new Map([["a", "b"]]), pureProcessors: { same: (text) => text } });
const program = compile("", { language: "cottle", grammar, maxSteps: 10n, trim: "nothing" });

export const language: Language = program.language;
export const items: string[] = [program.render(), ...program.batch("rule", { count: 2, seed: 1n, unique: true })];
export const value: Json = program.value({ data: { list: [1] }, index: 3 });
export const seed = (error: unknown): bigint | undefined => (error instanceof LacevmError ? error.seed : undefined);

// @ts-expect-error: no such language
compile("", { language: "jinja" });
// @ts-expect-error: a processor cannot wait
compile("", { processors: { late: async (text: string) => text } });
// @ts-expect-error: a batch needs a count
program.batch({ seed: 1 });
// @ts-expect-error: inputs are text
program.render({ inputs: { age: 9 } });
// @ts-expect-error: programs come from compile
new Program();
