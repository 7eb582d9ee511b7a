// Loads a grammar into the npm package `tracery-grammar`, with its base English modifiers.

import console from "node:console";
import tracery from "tracery-grammar";

// The package's `firstS` logs its argument.
console.log = () => {};

export { tracery };

export function load(rules) {
  const grammar = tracery.createGrammar(rules);
  grammar.addModifiers(tracery.baseEngModifiers);
  return grammar;
}
