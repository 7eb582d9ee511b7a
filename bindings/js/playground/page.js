// Wires the controls to the runner. All that comes back is set as text, never as HTML.

import { Editor, element } from "./editor.js";
import { LANGUAGES } from "./examples.js";
import { Runner } from "./runner.js";

const GRAMMAR_ITEMS = 8;

const $ = (id) => document.getElementById(id);
/** By the name that errors give their file. */
const editors = { source: new Editor($("source")), "<data>": new Editor($("data")), "<script>": new Editor($("script")) };
const { source, "<data>": data, "<script>": script } = editors;
const runner = new Runner(show);
const language = () => LANGUAGES[$("language").value];

/** The example on show, which keeps its edits while another is. */
let example;

function show({ items, bytecode, error }) {
  $("results").replaceChildren(...items.map((item) => element("li", item)));
  $("bytecode").textContent = bytecode;
  $("status").textContent = error ? "Failed" : `${items.length} ${items.length === 1 ? "item" : "items"}`;
  $("error").hidden = !error;
  $("message").textContent = error?.display;

  const faulty = editors[error?.file];
  for (const editor of Object.values(editors)) editor.mark(editor === faulty ? error : undefined);
  $("locate").hidden = !faulty;
  $("locate").textContent = `Go to line ${error?.line}`;
  $("locate").onclick = () => faulty.goToMark();
}

/** Anything but digits stays text, which lacevm refuses by name. */
const whole = (text) => (/^\s*\d+\s*$/.test(text) ? BigInt(text) : text);

function update() {
  const [rule, depth, { fields }] = [$("rule").value, $("depth").value, language()];
  Object.assign(example, { source: source.text, data: data.text, script: script.text, rule, depth });
  $("status").textContent = "Rendering…";
  runner.run({
    source: source.text,
    language: $("language").value,
    trim: example.trim,
    rule: rule || "origin",
    count: fields.includes("rule") ? GRAMMAR_ITEMS : 1,
    options: {
      seed: whole($("seed").value || "0"),
      maxRecursionDepth: whole(depth || "0"),
      data: data.text.trim() ? data.text : undefined,
      script: fields.includes("script") ? script.text : undefined,
    },
  });
}

function chooseExample() {
  example = language().examples[$("example").selectedIndex];
  source.text = example.source;
  data.text = example.data ?? "";
  script.text = example.script ?? "";
  $("rule").value = example.rule ?? "origin";
  $("depth").value = example.depth ?? 0;
  update();
}

function chooseLanguage() {
  const { examples, fields } = language();
  $("example").replaceChildren(...examples.map(({ title }) => new Option(title)));
  for (const part of document.querySelectorAll("[data-for]")) part.hidden = !fields.includes(part.dataset.for);
  chooseExample();
}

function shuffle() {
  [$("seed").value] = crypto.getRandomValues(new Uint32Array(1));
  update();
}

$("language").append(...Object.entries(LANGUAGES).map(([name, { title }]) => new Option(title, name)));
$("language").addEventListener("change", chooseLanguage);
$("example").addEventListener("change", chooseExample);
$("shuffle").addEventListener("click", shuffle);
for (const field of document.querySelectorAll("input, textarea")) field.addEventListener("input", update);
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  shuffle();
});
chooseLanguage();
