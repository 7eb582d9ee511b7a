// The entry point for browsers, workers and bundlers. It fetches the module from beside its loader.

import init from "../wasm/lacevm.js";

await init();

export * from "./index.js";
