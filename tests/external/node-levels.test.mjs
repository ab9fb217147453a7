// The lab in the single file that NETKNIT_PAGE names: it judges as `netknit lab` does, and confines the student's code.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { check, home, play, save, settled } from "./play.mjs";
import { browser, netknit } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */

const RIGHT_NODE = readFileSync(join(import.meta.dirname, "../data/lab/node.js"), "utf8");

/** @param {Page} page @param {string} code */
async function typeNode(page, code) {
  await page.click("#code .cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(code);
}

for (const [stage, right, wrong] of [
  ["handshake", "message.state, null]", "event.state, null]"],
  ["repeats", "!memory.committed.includes(step) && ", ""],
  ["loss", '|| (type === "timer" && job)', ""],
  ["overlap", "(memory.lock ?? step) === step", "true"],
]) {
  test(`the node, ${stage}`, () =>
    play(`level=node-${stage}`, async (page) => {
      assert.equal(await check(page), false);
      await page.click("text=Back to my code");
      await typeNode(page, RIGHT_NODE.replace(right, wrong));
      assert.equal(await check(page), false);
      assert.match(await page.frameLocator("#story").locator("#history").innerText(), /Node 0 remembers/);
      await page.click("text=Back to my code");
      await save(page, "#save-node", "node.js");
      const [told] = netknit("lab", stage, "--", "node", "node.js").split("\n\n  To play it again");
      assert.equal(await page.textContent("#report"), told);
      await typeNode(page, RIGHT_NODE);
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
      await typeNode(page, String(code));
      assert.equal(await check(page), false);
      assert.match(await page.innerText("#report"), new RegExp(words));
    }
    await page.reload();
    assert.equal(await page.innerText("#code .cm-content"), "for (;;);");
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
    await typeNode(page, `{${attempts}}\n${RIGHT_NODE.replace(/^#!.*/, "")}`);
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
