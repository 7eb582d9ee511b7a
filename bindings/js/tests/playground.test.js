// The playground in headless Chromium, over the installed package. It leaves playground.png in the working folder.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { extname } from "node:path";
import process from "node:process";
import { after, before, beforeEach, test } from "node:test";

import { compile } from "lacevm";

const HOME = `${process.env.LACEVM_ROOT}/bindings/js`;
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };
const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const { chromium } = createRequire(`${HOME}/`)("playwright-core");

const server = createServer(async (request, response) => {
  const path = new URL(request.url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
  const body = await readFile((path.startsWith("/playground/") ? HOME : "node_modules/lacevm") + path).catch(() => {});
  response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "text/plain" }).end(body);
});
const complaints = [];
let browser, page;

/** Waits for the latest job, and gives its items. */
async function results() {
  await page.locator("#status", { hasText: /item|Failed/ }).waitFor();
  return page.locator("#results li").allTextContents();
}

async function write(language, source) {
  await page.selectOption("#language", language);
  await page.fill("#source", source);
}

before(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: FLAGS });
  page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => complaints.push(error));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
});

beforeEach(() => page.goto(`http://127.0.0.1:${server.address().port}/playground/`));

after(async () => {
  await browser?.close();
  server.close();
  assert.deepEqual(complaints, []);
});

test("it shows the items that Node gives for the seed, and their bytecode", async () => {
  const program = compile(await page.inputValue("#source"));
  assert.deepEqual(await results(), program.batch({ seed: 7, count: 8 }));
  assert.equal(await page.textContent("#bytecode"), program.disassemble());
  await page.screenshot({ path: "playground.png" });

  await page.fill("#seed", "18446744073709551615");
  assert.deepEqual(await results(), program.batch({ seed: 2n ** 64n - 1n, count: 8 }));
  await page.press("#source", "Control+Enter");
  assert.notEqual(await page.inputValue("#seed"), "18446744073709551615");
  assert.deepEqual(await results(), program.batch({ seed: BigInt(await page.inputValue("#seed")), count: 8 }));
  await page.fill("#seed", "seven");
  assert.deepEqual(await results(), []);
  assert.match(await page.textContent("#message"), /seed has to be a whole number/);
});

test("every example of every language renders", async () => {
  const languages = await page.locator("#language option").allTextContents();
  assert.equal(languages.length, 6);
  for (const language of languages) {
    await page.selectOption("#language", language);
    for (const example of await page.locator("#example option").allTextContents()) {
      await page.selectOption("#example", example);
      const [first] = await results();
      assert.ok(first && (await page.isHidden("#error")), `${example}: ${await page.textContent("#message")}`);
    }
  }
});

test("results follow the keys, and edits outlast a visit to another language", async () => {
  await write("copperlace", "origin = ");
  await page.keyboard.type("hello");
  assert.equal((await results())[0], "hello");
  await page.selectOption("#language", "capy");
  await page.selectOption("#language", "copperlace");
  assert.equal((await results())[0], "hello");
});

test("an error is marked in the source, the data or the script", async () => {
  const marked = (id) => page.locator(`.editor:has(#${id}) .faulty`).allTextContents();
  await write("copperlace", 'a = b\norigin = "🦉 {guest}"');
  await results();
  assert.equal(await page.textContent("mark"), "guest");
  assert.match(await page.textContent("#message"), /unknown rule: guest/);
  await page.press("#locate", "Enter");
  const rest = await page.evaluate(() => document.activeElement.value.slice(document.activeElement.selectionStart));
  assert.equal(rest, 'guest}"');

  await page.selectOption("#language", "cottle");
  await page.fill("#data", '{\n"a": oops\n}');
  await results();
  assert.deepEqual([await marked("source"), await marked("data")], [[], ['"a": oops']]);
  await page.screenshot({ path: "playground-error.png" });

  await page.selectOption("#language", "capy");
  await page.fill("#script", "serve /a from b\nnonsense");
  await results();
  assert.deepEqual(await marked("script"), ["nonsense"]);
});

test("results and errors are text, never HTML", async () => {
  const html = "<img src=x><b>bold</b>";
  await write("cottle", html);
  assert.deepEqual(await results(), [html]);
  assert.equal(await page.locator("img, b").count(), 0);
  await write("cottle", `${html}{`);
  await results();
  assert.ok((await page.textContent("#message")).includes(html));
  assert.equal(await page.locator("img, b").count(), 0);
});

test("an endless template leaves the page alive, and ends at a limit", async () => {
  await write("cottle", "ready");
  await results();
  const statusAfterATurn = await page.evaluate(() => {
    const source = document.getElementById("source");
    source.value = "{while 1:}";
    source.dispatchEvent(new Event("input"));
    return new Promise((resolve) => setTimeout(() => resolve(document.getElementById("status").textContent)));
  });
  assert.equal(statusAfterATurn, "Rendering…");
  await page.fill("#source", "mended");
  assert.deepEqual(await results(), ["mended"]);
  await page.fill("#source", "{while 1:endless text}");
  await results();
  assert.match(await page.textContent("#message"), /limit exceeded/);
});

test("a job that outlasts the runner's patience is stopped, and the next one runs", async () => {
  const outcomes = await page.evaluate(async () => {
    const { Runner } = await import("./runner.js");
    let done;
    const runner = new Runner((outcome) => done(outcome), 1000);
    const run = (source, count) => {
      runner.run({ source, count, language: "cottle", options: {} });
      return new Promise((resolve) => (done = resolve));
    };
    const stopped = await run("{for i in range(1000000):}", 1e9);
    // On a busy machine even a small job can miss so short a deadline.
    let next;
    for (let tries = 0; tries < 20 && !next?.items.length; tries++) next = await run("fine", 1);
    return [stopped.error.message, next.items];
  });
  assert.deepEqual(outcomes, ["stopped after 1 s", ["fine"]]);
});
