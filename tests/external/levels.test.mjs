// Every level is won by clicks and typing, and not by doing nothing or by a near miss. Those of the node are in node-levels.test.mjs.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { box, button, part } from "./person.mjs";
import {
  askRust,
  check,
  choose,
  click,
  home,
  isServed,
  isWon,
  make,
  play,
  press,
  RULES,
  reload,
  says,
  secondTab,
  settled,
  type,
} from "./play.mjs";
import { folder, open } from "./support.mjs";

/** @import { Level } from "../../web/page/wire.js" */

/** @param {string} path */
const inRepository = (path) => join(import.meta.dirname, "../..", path);
const FINISH = "Introduce Offer Answer Report Seen";

/** A near miss and a win. */
const PLAYS = {
  tree: ["0-1 0-2 1-3 0-4", "0-1 0-2 1-3 2-4"],
  path: ["0-1 0-2 1-3 1-4 2-5", "0-1 0-2 1-3 3-4 2-5"],
  misprint: ["0-1 0-2 0-3 0-4", "0-1 1-2 1-3 1-4"],
  handshake: [`1-2 ${FINISH} 0-1 Introduce Offer Answer`, `0-1 ${FINISH}`],
  "lost-answer": [
    `1-2 Introduce Offer Drop:Answer Time:Answer Answer Report Seen 0-1 ${FINISH}`,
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
  "half-step": ["0-1 Introduce kill:1 Offer", "0-1 Introduce Drop:Offer Time:Offer Offer kill:0 Answer"],
};

for (const [name, [miss, win]] of Object.entries(PLAYS)) {
  test(name, () =>
    play(`level=${name}`, async (page) => {
      await press(page, "n", "ArrowRight", "ArrowLeft", "Space", "e", "?");
      const boxes = await page.getByRole("textbox").count();
      assert.deepEqual([await isWon(page), await button(page, "Back").count(), boxes], [false, 0, 1], "only pick node");
      await press(page, "Escape");
      await make(page, miss);
      await says(page, "Result", /^Not won( yet)?: \w+ .*\./);
      await click(page, "Start");
      await make(page, win);
      assert.ok(await isWon(page));
      await click(page, "Back");
      assert.equal(await isWon(page), false);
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
      await click(page, "Step through it");
      await press(page, "End");
      await says(page, "Findings", "target is missed");
      await type(page, miss);
      assert.equal(await check(page), false);
      await says(page, "Result", why);
      await type(page, win);
      assert.ok(await check(page));
      await reload(page);
      assert.deepEqual([await box(page, RULES).inputValue(), await isWon(page)], [win, true]);

      await type(page, miss);
      await says(page, "Result", "out of date");
      await says(page, "Level", "won with an earlier text");
      await choose(page, "Earlier texts", {
        index: (await box(page, "Earlier texts").getByRole("option").count()) - 1,
      });
      assert.deepEqual([await box(page, RULES).inputValue(), await isWon(page)], [win, true]);
    }),
  );
}

test("two tabs have the latest rules, whichever of them types", () =>
  play("level=star", async (page) => {
    const other = await secondTab(page, "level=star");
    await type(page, STAR);
    await says(other, "Rules", "(p, p, 1)");
    await box(other, RULES).press("Control+End");
    await box(other, RULES).pressSequentially("\n(p, p, 0) -> (p, c, 0)");
    await says(page, "Rules", "(p, c, 0)");
    assert.equal(await box(page, RULES).inputValue(), `${STAR}\n(p, p, 0) -> (p, c, 0)`);
  }));

test("Ctrl+Z undoes no edit of another level", () =>
  play("level=star", async (page) => {
    await type(page, STAR);
    await choose(page, "Level", "matching");
    await type(page, "pasted");
    await choose(page, "Level", "star");
    await box(page, RULES).click();
    await press(page, "Control+z", "Control+z", "x", "Control+z");
    assert.equal(await box(page, RULES).inputValue(), STAR);
  }));

test("Reset brings the starter back, and can be undone after a reload", () =>
  play("level=star", async (page) => {
    const starter = await box(page, RULES).inputValue();
    await type(page, STAR);
    await button(page, "Reset").dblclick();
    await reload(page);
    assert.equal(await box(page, RULES).inputValue(), starter);
    await click(page, "Undo Reset");
    assert.equal(await box(page, RULES).inputValue(), STAR);
  }));

test(
  "netknit play opens free play, with the levels a click away, and sends the node to a shell",
  { skip: !isServed },
  () =>
    open(home, home, async (page) => {
      await settled(page);
      assert.deepEqual([await box(page, "Protocol").isVisible(), await part(page, "Goal").isVisible()], [true, false]);
      await click(page, "Levels");
      await says(page, "Goal", "Join all five");
      await choose(page, "Level", "node-loss");
      await page.getByText("netknit lab loss -- python3 node.py").waitFor();
      assert.equal(await button(page, "Check").isVisible(), false);
    }),
);

test("no level is left out of these tests", async () => {
  /** @type {Level[]} */
  const levels = await askRust("levels");
  const names = levels.filter(({ task }) => task.kind !== "node").map(({ name }) => name);
  assert.deepEqual(names, [...Object.keys(PLAYS), "matching", "star"]);
});

test("with no link and no storage it opens the first level, says so, and can be won", { skip: isServed }, () =>
  open("about:blank", home, async (page) => {
    await page.addInitScript(() => Object.defineProperty(window, "localStorage", { get: () => JSON.parse("denied") }));
    await page.goto(home);
    await settled(page);
    await make(page, PLAYS.tree[1]);
    assert.match(await page.getByRole("alert").innerText(), /does not let the page keep anything/);
    await click(page, "Next level");
    await says(page, "Goal", "end in one path");
    await says(page, "Level", "Build a tree ✓");
  }),
);

test("a lecturer's level stays text, and a mistake in it is reported with its line", { skip: isServed }, async () => {
  const engine = inRepository("target/web/wasm32-unknown-unknown/release/netknit_engine.wasm");
  const level = readFileSync(inRepository("web/levels/01-tree.toml"), "utf8").replace("You are", "</script><b>You are");
  mkdirSync(join(folder, "levels"));
  /** @param {string | Buffer} text */
  const pack = (text) => {
    writeFileSync(join(folder, "levels/own.toml"), text);
    return spawnSync("node", [inRepository("web/pack.mjs"), engine, "own.html", "--levels", "levels", "--no-python"], {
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
    assert.match(await part(page, "Goal").innerText(), /^<\/script><b>You are/);
    assert.equal(await box(page, "Level").getByRole("option").count(), 1);
  });
});
