// What a new user meets in the playground: the first screen, and their own text.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { box, button, node, part } from "./person.mjs";
import {
  choose,
  click,
  clickNodes,
  enter,
  home,
  openFile,
  play,
  press,
  RULES,
  reload,
  says,
  secondTab,
  settled,
  toggle,
  type,
} from "./play.mjs";

/** @typedef {import("playwright-core").Page} Page */

const PAIRS = "start a\n(a, a, 0) -> (b, b, 1)";

/** @param {Page} page @param {string[]} names */
async function textsOf(page, ...names) {
  const texts = [];
  for (const label of names) {
    await choose(page, "Protocol", { label });
    texts.push(await box(page, RULES).inputValue());
  }
  return texts;
}

test("the first screen has seven controls, the rules and one sentence, and points at two nodes", () =>
  play("", async (page) => {
    assert.equal((await page.locator(":is(button, input, select):visible").count()) - 6, 7);
    assert.equal(await part(page, "Rules").getByRole("listitem").count(), 4);
    await says(page, "What is happening", /^Click two nodes/);
    for (const number of [0, 1]) {
      await node(page, number).and(page.locator(".suggested")).click();
      await settled(page);
    }
    await clickNodes(page, 2);
    assert.deepEqual(
      [await button(page, /A rule would fire/).count(), await page.locator(".suggested").count()],
      [2, 0],
    );
  }));

test("typed text outlives another built-in, an edit of that, and a visit with no link", () =>
  play("", async (page) => {
    await press(page, "e");
    await type(page, PAIRS);
    await enter(page, "The protocol's name", "pairs");
    for (const comment of ["# one", "# two"]) {
      await choose(page, "Protocol", { label: "global-star" });
      await type(page, `${PAIRS}\n${comment}`);
    }
    await reload(page);
    await press(page, "e");
    await type(page, `${PAIRS}\n# three`);
    const later = await secondTab(page, "free");
    await press(later, "e");
    const texts = await textsOf(later, "pairs", "my-global-star", "my-global-star-2");
    assert.deepEqual(texts, [PAIRS, `${PAIRS}\n# one`, `${PAIRS}\n# three`]);
  }));

test("a protocol starts from a link, from blank or from a file, and none replaces another", () =>
  play(new URLSearchParams({ protocol: "mine", text: `${PAIRS}\n# linked` }).toString(), async (page) => {
    await click(page, "Edit rules", "New");
    await openFile(page, "mine.net", Buffer.from(`\ufeff${PAIRS}\r\n# δ`, "utf16le"));
    await says(page, "Protocol", "mine-3");
    assert.deepEqual(await textsOf(page, "mine", "mine-2", "mine-3"), [
      `${PAIRS}\n# linked`,
      `${PAIRS}\n`,
      `${PAIRS}\n# δ`,
    ]);
  }));

test("what the first version kept in the browser is all there", () =>
  play("", async (page) => {
    const items = JSON.parse(readFileSync(new URL("../data/storage-v1.json", import.meta.url), "utf8"));
    await page.evaluate((all) => Object.assign(localStorage, all) && null, items);
    await reload(page);
    await press(page, "e");
    assert.deepEqual(await textsOf(page, "pairs"), ["start a\n"]);
    await page.goto(`${home}#level=star`);
    await says(page, "Level", "A star from nothing ✓");
    assert.equal(await box(page, RULES).inputValue(), "start c\n");
  }));

test("a storage that fills up is reported at the keystroke that it refuses", () =>
  play("", async (page) => {
    await page.evaluate(() => {
      for (let size = 1 << 22, item = 0; size > 0; item++) {
        try {
          localStorage.setItem(String(item), "x".repeat(size));
        } catch {
          size >>= 1;
        }
      }
    });
    await press(page, "e");
    assert.equal(await page.getByRole("alert").count(), 0);
    await type(page, PAIRS);
    assert.match(await page.getByRole("alert").innerText(), /storage is full/);
    assert.equal(await box(page, RULES).inputValue(), PAIRS);
  }));

test("Start, another seed and another protocol keep the faults", () =>
  play("choices=step*3", async (page) => {
    await press(page, "f");
    await enter(page, "lose, %", "20");
    await toggle(page, "dedup");
    const changes = [
      () => click(page, "Start"),
      () => enter(page, "seed", "5"),
      () => choose(page, "Protocol", { label: "k-slot" }),
    ];
    for (const change of changes) {
      await change();
      await says(page, "Setup", "20% lost · without dedup");
      await press(page, "ArrowRight");
      await says(page, "Position", "step 1");
    }
  }));

test("Copy link gives this moment, even if the browser refuses to change the address", () =>
  play("", async (page) => {
    await page.evaluate(() => {
      history.replaceState = () => {
        throw new DOMException("too often", "SecurityError");
      };
      navigator.clipboard.writeText = async (text) => void document.body.setAttribute("data-copied", text);
    });
    await clickNodes(page, 0, 4);
    await press(page, "l");
    assert.match((await page.getAttribute("body", "data-copied")) ?? "", /choices=meet-0-4&at=1$/);
  }));

test("nodes glide, until a child hangs below its parent", () =>
  play(
    "choices=meet-0-3",
    async (page) => {
      await clickNodes(page, 3, 1);
      // A trial of a click waits until its target stands still.
      await node(page, 1).click({ trial: true });
      const [root, child, leaf] = await Promise.all([0, 3, 1].map((number) => node(page, number).boundingBox()));
      assert.ok(root && child && leaf && root.y < child.y && child.y < leaf.y);
    },
    { reducedMotion: "no-preference" },
  ));
