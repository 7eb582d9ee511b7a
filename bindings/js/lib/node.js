// The entry point for Node. It loads the module without `await`, so that `require` works too.

import { readFileSync } from "node:fs";

import { initSync } from "../wasm/lacevm.js";

initSync({ module: readFileSync(new URL("../wasm/lacevm_bg.wasm", import.meta.url)) });

export * from "./index.js";
