// The benchmark's side in Node: for each line on standard input, renders that many items of the grammar named on the
// command line, and answers with the nanoseconds taken and the bytes made.
//
// The package keeps a record of every expansion, which slows it more and more. In the mode `plain` it is used as its
// manual shows. In the mode `cleared` that record is dropped between rounds, untimed, so that it runs at its fastest.

import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline";

import { load } from "./reference.js";

const [path, mode] = process.argv.slice(2);
const grammar = load(JSON.parse(readFileSync(path, "utf8")));

for await (const line of createInterface({ input: process.stdin })) {
  if (mode === "cleared") grammar.clearState();
  const start = process.hrtime.bigint();
  const items = Array.from({ length: Number(line) }, () => grammar.flatten("#origin#"));
  const elapsed = process.hrtime.bigint() - start;
  process.stdout.write(`${elapsed} ${Buffer.byteLength(items.join(""))}\n`);
}
