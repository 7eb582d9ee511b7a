// The benchmark's side in Node: for each line on standard input, renders that many items of the grammar named on the
// command line, and answers with the nanoseconds taken and the bytes made.

import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline";

import { load } from "./reference.js";

const grammar = load(JSON.parse(readFileSync(process.argv[2], "utf8")));

for await (const line of createInterface({ input: process.stdin })) {
  // The package keeps a record of every expansion. Dropping that between rounds, untimed, keeps it at its fastest.
  grammar.clearState();
  const start = process.hrtime.bigint();
  const items = Array.from({ length: Number(line) }, () => grammar.flatten("#origin#"));
  const elapsed = process.hrtime.bigint() - start;
  process.stdout.write(`${elapsed} ${Buffer.byteLength(items.join(""))}\n`);
}
