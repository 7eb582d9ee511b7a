// Renders odd random grammars with lacevm and with the npm package, and prints each grammar on which they differ.
// The package is given lacevm's draws, as docs/seeds.md defines them, so every item must be the same.
//
//     node benches/tracery/compare.js target/release/lacevm [GRAMMARS] [SEED] [more arguments for lacevm]

import { spawnSync } from "node:child_process";
import process from "node:process";

import { load, tracery } from "./reference.js";

const ITEMS = 4;
// A grammar that expands more tags than this, or makes more text, is taken for endless and is skipped.
const MOST_TAGS = 300;
const MOST_TEXT = 10000;

const wrap = (x) => BigInt.asUintN(64, x);
const rotate = (x, bits) => wrap(x << bits) | (x >> (64n - bits));

function mix(x) {
  const y = wrap((x ^ (x >> 30n)) * 0xbf58476d1ce4e5b9n);
  const z = wrap((y ^ (y >> 27n)) * 0x94d049bb133111ebn);
  return z ^ (z >> 31n);
}

/** The draws of one item, as a function from a count to a number below it. */
function draws(seed, index) {
  const key = (n) => mix(wrap(BigInt(seed) + n * 0x9e3779b97f4a7c15n));
  let [a, b, c, d] = [1n, 2n, 3n, 4n].map((n) => mix(wrap(key(n) + BigInt(index) * 0xd1b54a32d192ed03n)));
  return (count) => {
    const draw = wrap(rotate(wrap(a + d), 23n) + a);
    [a, b, c, d] = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ wrap(b << 17n), rotate(d ^ b, 45n)];
    return Number((draw * BigInt(count)) >> 64n);
  };
}

function randomGrammar(below) {
  const pick = (list) => list[below(list.length)];
  const some = (most, make) => Array.from({ length: below(most + 1) }, make);
  const names = ["origin", "a", "b", "c", "d"];
  const words = ["x", "y", "ay", "us", "uni", "e", " ", "h b", "ß", "é", "'", "\""];
  const escapes = ["\\#", "\\[", "\\]", "\\\\", "\\.", "\\#d\\#\\.", "\\[k\\]\\.", "\\#k\\#\\."];
  const noise = ["#", "[", "]", "\\", ":", ",", ".", "(", ")", "POP", "\\[k:v\\]\\.", "\\[d:POP\\]\\."];
  const modifiers = ["s", "ed", "a", "capitalize", "capitalizeAll", "firstS", "zz", "replace(x,$`y)", "replace(y,)"];
  // Tame grammars reach the optimised forms, and wild ones the quirks.
  const wildness = below(4);
  const texts = [words, escapes, noise].slice(0, Math.max(wildness, 1));

  const rulesFor = (rank) => {
    const later = () => pick(below(12) ? [...names.slice(rank + 1), "k", "j"] : names);
    const target = () => pick(["k", "k", "j", "c", "d"]);
    const push = (depth) => `[${target()}:${rule(depth)}${below(5) ? "" : `,${rule(depth)}`}]`;
    const action = (depth) => (below(5) ? push(depth) : wildness && below(2) ? `[${target()}:POP]` : `[${rule(depth)}]`);
    const tag = (depth) => {
      const actions = depth > 0 && !below(3) ? some(2, () => action(depth - 1)) : [];
      return `#${actions.join("")}${[later(), ...some(below(3), () => pick(modifiers))].join(".")}#`;
    };
    const piece = (depth) => (below(2) ? tag(depth) : depth > 0 && !below(3) ? action(depth - 1) : pick(pick(texts)));
    const rule = (depth) => some(depth > 0 ? 4 : 2, () => piece(depth)).join("");
    return below(2) ? rule(1) + tag(1) : [rule(1), ...some(2, () => rule(below(3)))];
  };
  return Object.fromEntries(names.map((name, rank) => [name, rulesFor(rank)]));
}

class Endless extends Error {}

/** The items up to the first that fails, and whether one does. */
function expected(rules, seed) {
  const items = [];
  for (let index = 0; index < ITEMS; index += 1) {
    const below = draws(seed, index);
    let tags = 0;
    tracery.RuleSet.prototype.selectRule = function selectRule() {
      const list = this.defaultRules;
      const rule = list[list.length > 1 ? below(list.length) : 0];
      tags += 1;
      if (tags > MOST_TAGS || rule.length > MOST_TEXT) throw new Endless();
      return rule;
    };
    try {
      items.push(load(rules).flatten("#origin#"));
    } catch (error) {
      return error instanceof Endless || error instanceof RangeError ? undefined : { items, fails: true };
    }
  }
  return items.some((item) => item.length > MOST_TEXT) ? undefined : { items, fails: false };
}

const [lacevm, count = "2000", seed = "1", ...more] = process.argv.slice(2);
const options = ["render", "-", "--lang", "tracery", "--format", "jsonl", "-n", `${ITEMS}`, "--seed", seed, ...more];
let [compared, different] = [0, 0];
for (let number = 0; number < Number(count); number += 1) {
  const rules = randomGrammar(draws(`${seed}1`, number));
  const theirs = expected(rules, seed);
  if (theirs === undefined) continue;
  const run = spawnSync(lacevm, options, { input: JSON.stringify(rules), encoding: "utf8" });
  const items = run.stdout.split("\n").slice(0, -1).map((line) => JSON.parse(line));
  const ours = { items, fails: run.status === 1 };
  compared += 1;
  if (JSON.stringify(ours) !== JSON.stringify(theirs) || ![0, 1].includes(run.status)) {
    different += 1;
    process.stdout.write(`${JSON.stringify({ rules, theirs, ours, error: run.stderr })}\n`);
  }
}
process.stdout.write(`${different} of ${compared} grammars differ\n`);
process.exitCode = different > 0 ? 1 : 0;
