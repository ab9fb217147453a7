// Every level is won by clicks and typing, and not by doing nothing or by a near miss. Those of the node are in node-levels.test.mjs.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { check, click, clickNodes, handle, home, play, press, settled, typeRules } from "./play.mjs";
import { folder, open } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */

/** @param {string} path */
const inRepository = (path) => join(import.meta.dirname, "../..", path);
const isServed = !home.startsWith("file:");
const FINISH = "Introduce Offer Answer Report Seen";

/** A near miss and a win. "0-1" is a pair, "Offer" delivers one, "Drop:Answer" is another button, and "Answer@2" names a step. */
const PLAYS = {
  tree: ["0-1 0-2 1-3 0-4", "0-1 0-2 1-3 2-4"],
  path: ["0-1 0-2 1-3 1-4 2-5", "0-1 0-2 1-3 3-4 2-5"],
  misprint: ["0-1 0-2 0-3 0-4", "0-1 1-2 1-3 1-4"],
  handshake: [`1-2 ${FINISH} 0-1 Introduce Offer Answer`, `0-1 ${FINISH}`],
  "lost-answer": [
    "0-1 Introduce Drop:Offer Time:Offer Offer Answer Report Seen",
    "0-1 Introduce Offer Drop:Answer Time:Answer Answer Report Seen",
  ],
  repeat: [
    "1-0 Introduce Offer",
    "1-2 Introduce Offer Repeat:Answer Answer Report Seen 0-1 Introduce Offer Answer@2 Answer Report Report Seen",
  ],
  "lost-update": [
    "0-1 0-2 Introduce Introduce Offer Offer",
    "0-1 0-2 0-3 Introduce Introduce Introduce Offer Offer Offer",
  ],
  harmless: [
    "0-1 0-2 Introduce Introduce Offer Offer Answer Answer Report Report Seen Seen",
    "0-1 0-2 Introduce Offer Answer Introduce Offer Answer Report Report Seen Seen",
  ],
  "half-step": ["0-1 Introduce kill:1 Offer", "0-1 Introduce Offer kill:0 Answer"],
};

/** @param {Page} page @param {string} moves */
async function make(page, moves) {
  for (const move of moves.split(" ")) {
    const [what, action = "Deliver"] = move.split(":").reverse();
    if (move.includes("-")) await clickNodes(page, ...move.split("-").map(Number));
    else if (action === "kill") await clickNodes(page, Number(what)).then(() => click(page, "text=Kill it now"));
    else if (what.includes("@")) await handle(page, `step ${what.split("@")[1]}:`, action);
    else await handle(page, what, action === "Time" ? "Time out" : action);
  }
}

for (const [name, [miss, win]] of Object.entries(PLAYS)) {
  test(name, () =>
    play(`level=${name}`, async (page) => {
      await press(page, "n", "ArrowRight", "ArrowLeft");
      assert.deepEqual(
        [await page.isVisible("#won"), await page.evaluate(() => playground.view?.introduced)],
        [false, 0],
      );
      await make(page, miss);
      assert.equal(await page.isVisible("#won"), false);
      await click(page, "#first");
      await make(page, win);
      assert.ok(await page.isVisible("#won"));
    }),
  );
}

const STAR = "start c\n(c, c, 0) -> (c, p, 1)\n(p, p, 1) -> (p, p, 0)\n(c, p, 0) -> (c, p, 1)";

for (const [name, miss, why, win] of [
  ["matching", "start a\n(a, a, 0) -> (b, c, 1)", "3 states", "start a\n(a, a, 0) -> (b, b, 1)"],
  ["star", "start p\nleader c\n(c, p, 0) -> (c, p, 1)", "a leader", STAR],
]) {
  test(name, () =>
    play(`level=${name}`, async (page) => {
      assert.equal(await check(page), false);
      await click(page, "#judged button");
      await press(page, "End");
      assert.match(await page.innerText("#miss"), /target is missed/);
      await typeRules(page, miss);
      assert.deepEqual([await check(page), (await page.innerText("#judged")).includes(why)], [false, true]);
      await typeRules(page, win);
      assert.ok(await check(page));
      await page.reload();
      await settled(page);
      assert.equal(await page.inputValue("#text"), win);
      assert.match((await page.textContent("#levels :checked")) ?? "", /✓$/);
    }),
  );
}

test(
  "netknit play opens free play, with the levels a click away, and sends the node to a shell",
  { skip: !isServed },
  () =>
    open(home, home, async (page) => {
      await settled(page);
      assert.deepEqual([await page.isVisible("#builtin"), await page.isVisible("#goal")], [true, false]);
      await page.click("#course");
      await page.getByText("Join all five").waitFor();
      await page.selectOption("#levels", "node-loss");
      await page.getByText("netknit lab loss -- node node.js").waitFor();
      assert.equal(await page.isVisible("#check"), false);
    }),
);

test("no level is left out of these tests", () =>
  play("level=tree", async (page) => {
    const levels = await page.evaluate(() => playground.course.levels.filter(({ task }) => task.kind !== "node"));
    assert.deepEqual(
      levels.map(({ name }) => name),
      [...Object.keys(PLAYS), "matching", "star"],
    );
  }));

test("with no link and no storage it opens the first level, says so, and can be won", { skip: isServed }, () =>
  open("about:blank", home, async (page) => {
    await page.addInitScript(() => Object.defineProperty(window, "localStorage", { get: () => JSON.parse("denied") }));
    await page.goto(home);
    await settled(page);
    await make(page, PLAYS.tree[1]);
    assert.deepEqual([await page.isVisible("#no-storage"), await page.isVisible("#won")], [true, true]);
    await page.click("#next-level");
    await page.getByText("end in one path").waitFor();
    await page.click("#course");
    await page.locator("#builtin").waitFor();
  }),
);

test("a lecturer's level stays text, and a mistake in it is reported with its line", { skip: isServed }, async () => {
  const engine = inRepository("target/web/wasm32-unknown-unknown/release/netknit_engine.wasm");
  const level = readFileSync(inRepository("web/levels/01-tree.toml"), "utf8").replace("You are", "</script><b>You are");
  mkdirSync(join(folder, "levels"));
  /** @param {string | Buffer} text */
  const pack = (text) => {
    writeFileSync(join(folder, "levels/own.toml"), text);
    return spawnSync("node", [inRepository("web/pack.mjs"), engine, "own.html", "--levels", "levels"], {
      cwd: folder,
      encoding: "utf8",
    });
  };
  assert.match(pack(Buffer.from(level.replace("Build", "Bâtis"), "latin1")).stderr, /own.toml:2: this is not UTF-8/);
  assert.equal(pack(`\ufeff${level.replaceAll("\n", "\r\n")}`).status, 0);
  for (const [right, wrong] of [
    ["n = 5", "m = 5"],
    ["n = 5", "n = 5000"],
    ["tree(2)", "treee"],
    ['"2-slot"', '"3-slot"'],
  ]) {
    const line = level.slice(0, level.indexOf(right)).split("\n").length;
    assert.match(pack(level.replace(right, wrong)).stderr, new RegExp(`own.toml:${line}: `), wrong);
  }
  const address = pathToFileURL(join(folder, "own.html")).href;
  await open(address, address, async (page) => {
    await settled(page);
    assert.match(await page.innerText("#goal"), /^<\/script><b>You are/);
    assert.equal(await page.locator("#levels option").count(), 1);
  });
});
