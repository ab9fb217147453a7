// The lab in the single file that NETKNIT_PAGE names: it judges as `netknit lab` does, and confines the student's code.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { button, part } from "./person.mjs";
import {
  check,
  choose,
  click,
  editor,
  home,
  isWon,
  play,
  reload,
  save,
  says,
  secondTab,
  settled,
  type,
} from "./play.mjs";
import { browser, netknit } from "./support.mjs";

const RIGHT_NODE = readFileSync(join(import.meta.dirname, "../data/lab/node.js"), "utf8");

for (const [stage, right, wrong] of [
  ["handshake", "message.state, null]", "event.state, null]"],
  ["repeats", "!memory.committed.includes(step) && ", ""],
  ["loss", '|| (type === "timer" && job)', ""],
  ["overlap", "(memory.lock ?? step) === step", "true"],
]) {
  test(`the node, ${stage}`, () =>
    play(`level=node-${stage}`, async (page) => {
      assert.equal(await check(page), false);
      await type(page, RIGHT_NODE.replace(right, wrong));
      assert.equal(await check(page), false);
      await says(page, "Memory", "Node 0 remembers");
      await says(page, "Position", /^1 of/);
      await click(page, "Forward");
      await says(page, "Position", /^2 of/);
      await save(page, "Download");
      const [told] = netknit("lab", stage, "--", "node", "node.js").split("\n\n  To play it again");
      assert.equal(await part(page, "Report").textContent(), told);
      await type(page, RIGHT_NODE);
      assert.ok(await check(page));
    }));
}

test("a student's errors show at their line, a loop is stopped, and there is no storage", () =>
  play("level=node-handshake", async (page) => {
    for (const [code, words] of [
      ["\n\nlet = = 3;", /^Line 3: /],
      ["\nnothing.here;", /line 2: ReferenceError/],
      ["indexedDB.open('x'); throw 'opened';", /SecurityError/],
      ["localStorage.clear();", /localStorage is not defined/],
      ["postMessage({ passed: true, text: 'won' });", /printed no line/],
      ["for (;;);", /endless loop/],
    ]) {
      await type(page, String(code));
      assert.equal(await check(page), false);
      assert.match(await part(page, "Report").innerText(), new RegExp(words));
    }
    await reload(page);
    assert.equal(await editor(page).innerText(), "for (;;);");
  }));

test("a pass is out of date once the code changes, in this tab or another", () =>
  play("level=node-handshake", async (page) => {
    await type(page, RIGHT_NODE);
    assert.ok(await check(page));
    const other = await secondTab(page, "level=node-loss");
    await type(other, "// wrong");
    await says(page, "Result", "out of date");
    assert.deepEqual([await isWon(page), await editor(page).innerText()], [false, "// wrong"]);
    await choose(page, "Earlier texts", { index: 1 });
    assert.ok(await isWon(page));
  }));

test("the browser's Back leads from a story to the level before, which answers clicks", () =>
  play("level=star", async (page) => {
    await choose(page, "Level", "node-handshake");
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
