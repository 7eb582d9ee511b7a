// Run from the root of the repository, so that it covers all the JavaScript there.

import js from "@eslint/js";
import globals from "globals";

const withGlobals = (files, ...sets) => ({ files, languageOptions: { globals: Object.assign({}, ...sets) } });

export default [
  { ignores: ["**/target/", "bindings/js/wasm/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  withGlobals(["**/*.js"], globals["shared-node-browser"]),
  withGlobals(["bindings/js/playground/*.js", "bindings/js/tests/playground.test.js"], globals.browser),
];
