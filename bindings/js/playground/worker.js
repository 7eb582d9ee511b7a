// Compiles and renders away from the page's thread.

const MAX_MEMORY = 16 << 20;
/** Laying out more text than this would stall the page. */
const MOST_SHOWN = 50_000;

function cut(text, most = MOST_SHOWN) {
  return text.length > most ? `${text.slice(0, most)}\n… and ${text.length - most} more characters` : text;
}

function run(compile, { source, language, trim, rule, count, options }) {
  const outcome = { items: [], bytecode: "" };
  let program;
  try {
    program = compile(source, { language, trim, name: "source", maxMemory: MAX_MEMORY });
    outcome.bytecode = cut(program.disassemble(rule, options));
    for (let index = 0; index < count; index++) {
      outcome.items.push(cut(program.render(rule, { ...options, index }), MOST_SHOWN / count));
    }
  } catch ({ message, display = message, file, line, column }) {
    outcome.error = { message, display: cut(display), file, line, column };
  }
  program?.free();
  return outcome;
}

// A failed import is a rejection, which the page hears of only once it is reported as an error.
import("../lib/browser.js").then(({ compile }) => {
  onmessage = ({ data }) => postMessage(run(compile, data));
  postMessage(null);
}, reportError);
