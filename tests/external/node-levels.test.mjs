// The lab in the single file that NETKNIT_PAGE names: it judges as `netknit lab` does, and confines the student's code.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { box, button, networkOn, part } from "./person.mjs";
import { check, choose, click, editor, home, isWon, play, save, says, secondTab, settled, type } from "./play.mjs";
import { browser, netknit } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */

const RIGHT_NODE = readFileSync(join(import.meta.dirname, "../data/lab/node.js"), "utf8");

const RIGHT_PYTHON = readFileSync(join(import.meta.dirname, "../data/lab/node.py"), "utf8");
/** The part of it that a student writes in the page. */
const RIGHT_HANDLE = RIGHT_NODE.slice(RIGHT_NODE.indexOf("function handle"), RIGHT_NODE.indexOf("/** @type {Map"));

/** @param {string} stage @param {string} label @param {(page: Page) => Promise<void>} use */
function inLanguage(stage, label, use) {
  return play(`level=node-${stage}`, (page) => choose(page, "Language", { label }).then(() => use(page)));
}

/** Checks the code in the page, and its download in a shell. @param {Page} page @param {string} stage @param {string} interpreter */
async function assertBothAgree(page, stage, interpreter) {
  await check(page);
  const [told] = netknit("lab", stage, "--", interpreter, await save(page, "Download")).split(
    /\n\n {2}To play it again|\n\n(?=\S)/,
  );
  assert.equal(await part(page, "Report").textContent(), told.trimEnd());
}

for (const [stage, right, wrong] of [
  ["handshake", "message.state, null]", "event.state, null]"],
  ["repeats", "!memory.committed.includes(step) && ", ""],
  ["loss", '|| (type === "timer" && job)', ""],
  ["overlap", "(memory.lock ?? step) === step", "true"],
]) {
  test(`the node, ${stage}`, () =>
    inLanguage(stage, "JavaScript", async (page) => {
      assert.equal(await check(page), false);
      await type(page, RIGHT_HANDLE.replace(right, wrong));
      await assertBothAgree(page, stage, "node");
      await says(page, "Position", /^1 of/);
      await button(page, "Start").press("End");
      await says(page, "At this moment", /The event.*The reply/s);
      await type(page, RIGHT_HANDLE);
      assert.ok(await check(page));
    }));
}

test("JavaScript prints as in Node.js, and fails in the page just where it does in a shell", () =>
  inLanguage("handshake", "JavaScript", async (page) => {
    const prints = "console.log(undefined, new Set([1]), event.memory, '%d'); console.assert(false, 'no');";
    for (const body of [`${prints} return {};`, "return { memory: 'x'.repeat(70_000) };", ""]) {
      await type(page, `function handle(event) { ${body} }`);
      await assertBothAgree(page, "handshake", "node");
    }
    for (const right of [RIGHT_HANDLE, RIGHT_NODE]) {
      await type(page, right.replace("const { me,", `${prints} const { me,`));
      assert.ok(await check(page));
    }
  }));

test("Python is judged as in a shell, whether it is handle alone or a whole file of any shape", () =>
  play("level=node-repeats", async (page) => {
    const first = readFileSync(join(import.meta.dirname, "../data/lab/first_answer.py"), "utf8");
    const withLocalRules = [
      "import json",
      "def main():",
      "    while True:",
      "        event = json.loads(input())",
      "        if 'rules' in event: rules = event['rules']",
      "        print(json.dumps({} if 'rules' in event else {'memory': len(rules)}), flush=True)",
      "main()",
    ];
    const printing = "def handle(event):\n    print({1}, event['memory'], 'δ')\n    return {}\nprint('at the start')";
    for (const code of [printing, first, withLocalRules.join("\n"), RIGHT_PYTHON]) {
      await type(page, code);
      await assertBothAgree(page, "repeats", "python3");
    }
    assert.ok(await isWon(page));
  }));

/** @type {[string, [string, RegExp][]][]} */
const MISTAKES = [
  [
    "JavaScript",
    [
      ["\n\nlet = = 3;", /^Line 3: SyntaxError/],
      [
        "function handle() {\n console.log('so far');\n nothing.here; }",
        /ReferenceError.*line 3, in handle.*prints +so far\n +The program fails/s,
      ],
      ["require('fs');", /the page has no module “fs”/],
      ["indexedDB.open('x'); throw 'opened';", /SecurityError/],
      ["localStorage.clear();", /localStorage is not defined/],
      ["postMessage({ isWon: true, report: 'won' });", /handle is not defined/],
      [
        "function handle() {\n for (;;) try { for (;;); } catch {} }",
        /endless loop.*line 2, in handle.*gets +.type: introduce/s,
      ],
    ],
  ],
  [
    "Python",
    [
      ["\nx = (1,\n", /SyntaxError.*line 2:/s],
      [
        "def handle(event):\n    print('so far')\n    event['x']",
        /KeyError.*line 3, in handle.*prints +so far\n +The program fails/s,
      ],
      ["import numpy", /only Python's own modules/],
      ["import js\njs.indexedDB.open('x')", /SecurityError/],
      ["def handle(event):\n    while True: pass", /endless loop.*line 2, in handle.*gets +.type: introduce/s],
      ["sum(range(10**18))", /endless loop/],
      ["def handle(event): return {}", /never done/],
    ],
  ],
];

for (const [language, mistakes] of MISTAKES) {
  test(`in ${language} an error shows at its line, a loop is stopped, and there is no storage`, () =>
    inLanguage("handshake", language, async (page) => {
      for (const [code, words] of mistakes) {
        await type(page, code);
        assert.equal(await check(page), false);
        assert.match((await part(page, "Report").textContent()) ?? "", words);
        if (/line \d/i.test(words.source)) assert.equal(await page.locator(".cm-lint-marker-error").count(), 1);
      }
    }));
}

test("the lights show every stage for the code as it is, and a node can be watched as it builds", () =>
  inLanguage("overlap", "JavaScript", async (page) => {
    await type(page, RIGHT_HANDLE);
    await click(page, "Check all");
    await button(page, "restart: failed").waitFor({ timeout: 120_000 });
    assert.equal(await button(page, /: passed$/).count(), 5);
    await choose(page, "Watch your node build", "2-slot");
    await says(page, "Report", "builds 2-slot on 8 nodes");
    await button(page, "Start").press("End");
    assert.equal((await networkOn(page)).edges.length, 7);
    await type(page, "function handle() {}");
    assert.equal(await button(page, /: not checked$/).count(), 6);
  }));

test("a pass is out of date once the code changes, in this tab or another", () =>
  inLanguage("handshake", "JavaScript", async (page) => {
    await type(page, RIGHT_NODE);
    assert.ok(await check(page));
    const other = await secondTab(page, "level=node-loss");
    await type(other, "// wrong");
    await says(page, "Result", "out of date");
    assert.deepEqual([await isWon(page), await editor(page).innerText()], [false, "// wrong"]);
    await choose(page, "Earlier texts", { index: (await box(page, "Earlier texts").getByRole("option").count()) - 1 });
    assert.ok(await isWon(page));
  }));

test("Ctrl+Z outside an editor changes neither the code nor the rules", () =>
  play("level=star", async (page) => {
    await type(page, "start mine");
    await button(page, "Hint").press("Control+z");
    await choose(page, "Level", "node-handshake");
    await type(page, "# mine");
    await button(page, "Hint").press("Control+z");
    assert.equal(await editor(page).innerText(), "# mine");
    await choose(page, "Level", "star");
    await button(page, "Hint").press("Control+z");
    assert.equal(await editor(page).inputValue(), "start mine");
  }));

test("the browser's Back leads from a story to the level before, which answers clicks", () =>
  play("level=star", async (page) => {
    await choose(page, "Level", "node-handshake");
    await choose(page, "Language", "javascript");
    await check(page);
    await page.goBack();
    await says(page, "Goal", "spanning star");
    await click(page, "Step");
    assert.ok(await button(page, "Back").isEnabled());
  }));

test("a student's code cannot reach a server that the page's browser can", async () => {
  /** @type {(string | undefined)[]} */
  const heard = [];
  const server = createServer((request, response) => {
    heard.push(request.url);
    response.writeHead(200, { "Access-Control-Allow-Origin": "*", Connection: "close" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  const attempts = `
    for (const attempt of [
      () => fetch("http://${host}/fetch"),
      () => import("http://${host}/import"),
      () => importScripts("http://${host}/script"),
      () => new WebSocket("ws://${host}/socket"),
      () => { const request = new XMLHttpRequest(); request.open("GET", "http://${host}/xhr", false); request.send(); },
    ]) try { attempt()?.catch?.(() => {}); } catch {}
  `;
  // The browser logs each refusal, which `play` would take for a fault.
  const page = await browser.newPage();
  try {
    await page.goto(`${home}#level=node-handshake`);
    await settled(page);
    const request = `request = js.XMLHttpRequest.new(); request.open("GET", "http://${host}/python", False); request.send()`;
    await type(page, `import js\ntry: ${request}\nexcept Exception: pass\n${RIGHT_PYTHON}`);
    assert.ok(await check(page));
    await choose(page, "Language", "javascript");
    await type(page, `{${attempts}}\n${RIGHT_NODE.replace(/^#!.*/, "")}`);
    assert.ok(await check(page));
    assert.equal(heard.join(), "");
    await page.goto(`http://${host}/`);
    await page.evaluate(attempts);
    assert.ok(heard.includes("/xhr"), "the same code gets through from a page with no policy");
  } finally {
    await page.close();
    server.close();
  }
});
