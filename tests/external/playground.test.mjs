// Free play from end to end, in headless Chromium.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { box, button, instant, node, part } from "./person.mjs";
import {
  choose,
  click,
  clickNodes,
  enter,
  make,
  play,
  press,
  RULES,
  reload,
  save,
  says,
  secondTab,
  settled,
  toggle,
  type,
} from "./play.mjs";
import { browser, netknit, open, serve } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */

const LINE = "start f\ntarget line\n(f, f, 0) -> (e, h, 1)\n(h, f, 0) -> (i, h, 1)";
const STANDING = "How the run stands";
const CAPTION = "What is happening";

/** Saves the replay, and opens it at its end. @param {Page} page @param {(saved: Page) => Promise<void>} check */
async function inReplay(page, check) {
  const address = pathToFileURL(await save(page, "Save replay")).href;
  await open(address, address, async (saved) => {
    await saved.keyboard.press("End");
    await check(saved);
  });
}

test("left alone it gives the digest and the times of run, as does its replay, and the end is no error", () =>
  play("protocol=simple-global-line&n=10&seed=42", async (page) => {
    const { digest } = JSON.parse(netknit(..."run simple-global-line -n 10 --seed 42 --json".split(" ")));
    await press(page, ...Array(9).fill("+"), "Space");
    await says(page, STANDING, "silent at step 531");
    await says(page, STANDING, "running time 485 steps, parallel time 48.50");
    await says(page, "Digest", digest);
    await press(page, "ArrowRight");
    await says(page, CAPTION, "The run ends: silent");
    assert.ok(await button(page, "Play").isDisabled());
    await click(page, "More");
    await inReplay(page, (saved) => says(saved, "Facts", "running time 485 steps, parallel time 48.50"));
  }));

test("a dropped Answer is sent again, and the actors still agree with the model", () =>
  play("view=messages", async (page) => {
    await make(page, "0-2 Introduce");
    await click(page, "Offer L0");
    assert.equal(await instant(page), "L_0 F O_0 F F F | 0-2");
    await click(page, "Drop Answer L_1 from node 2");
    await make(page, "Time:Answer Repeat:Answer Answer Answer Report Seen");
    assert.equal(await instant(page), "L_1 F O_0 F F F | 0-2");
    await says(page, STANDING, "agree with the model");
    await says(page, "On their way", /^Nothing/);
  }));

test("with retries off it stalls", () =>
  play("view=messages", async (page) => {
    await press(page, "f");
    await toggle(page, "retries");
    await make(page, "0-2 Introduce Offer Drop:Answer");
    await says(page, STANDING, "stalled at step 1");
    await says(page, "Findings", "node 0 waits for Answer L1 from node 2, which was lost");
  }));

test("the scheduler holds a busy node back, and with waiting off the leader takes three children", () =>
  play("view=messages", async (page) => {
    await make(page, "0-1 0-2 0-3");
    assert.equal(await button(page, "Deliver").count(), 1);
    await press(page, "f");
    await toggle(page, "waiting");
    await make(page, "Introduce Introduce Introduce Offer");
    await says(page, STANDING, "agree with the model");
    await make(page, "Offer Offer");
    assert.equal(await instant(page), "L_0 O_0 O_0 O_0 F F | 0-1 0-2 0-3");
    await says(page, STANDING, "left the order of the steps at step 2");
    await press(page, "ArrowLeft", "ArrowLeft");
    await says(page, STANDING, "agree with the model");
  }));

test("an error is marked while typing, and Verify's counterexample can be stepped through and saved", () =>
  play("n=4", async (page) => {
    await press(page, "e");
    await type(page, LINE.replace("(h, f, 0)", "(h, f, 7)"));
    assert.deepEqual(await page.locator("mark").allTextContents(), ["7"]);
    await type(page, LINE);
    assert.equal(readFileSync(await save(page, "Download"), "utf8"), LINE);

    await click(page, "More", "Verify", "Load the counterexample", "Forward", "Forward");
    await says(page, "Findings", "node 2 is not connected to node 0");
    assert.match((await node(page, 2).getAttribute("aria-label")) ?? "", /why the target is missed/);
    const [, command] = /To play it: netknit (.*)/.exec(readFileSync(await save(page, "Save schedule"), "utf8")) ?? [];
    await says(page, "Digest", JSON.parse(netknit(...command.split(" "), "--json")).digest);
    await inReplay(page, async (saved) => assert.equal(await instant(saved), "e h e h | 0-1 2-3"));
  }));

test("a counterexample with a crash is loaded alone, and the scenario can be had back", () =>
  play("protocol=cycle-cover&n=4&crashes=0@2&choices=step", async (page) => {
    await press(page, "v");
    await click(page, "Load the counterexample");
    await press(page, "End");
    assert.equal((await instant(page)).match(/crashed/g)?.length, 1);
    await says(page, STANDING, "missed");
    await says(page, "Verifier", "incorrect");
    await click(page, "Earlier choices");
    await says(page, "Setup", "crashes 0@2");
  }));

test("a long Verify can be cancelled, and holds up neither this tab nor another", () =>
  play("protocol=k-regular&n=14", async (page) => {
    await press(page, "v", "n");
    assert.equal(await instant(await secondTab(page, "protocol=2-slot&n=3&choices=meet-0-1")), "L_1 O_0 F | 0-1");
    await click(page, "Cancel");
    assert.equal(await part(page, "Verifier").isVisible(), false);
  }));

test("Verify is not green while a safeguard is off, and its verdict goes with the text", () =>
  play("n=4", async (page) => {
    await press(page, "f", "v");
    await says(page, "Verifier", "rules alone, with atomic steps: correct");
    await toggle(page, "waiting");
    await says(page, "Verifier", "run without waiting");
    assert.equal(await part(page, "Verifier").locator(".good").count(), 0);
    await click(page, "Edit rules");
    await type(page, LINE);
    assert.equal(await part(page, "Verifier").isVisible(), false);
  }));

test("a prepared run outlives a visit to the levels, a reload there, a new fault and a stray click", () =>
  play("choices=meet-0-1,meet-1-2&at=0", async (page) => {
    await click(page, "Levels");
    await reload(page);
    await click(page, "Free play");
    await press(page, "f");
    await enter(page, "lose, %", "20");
    await clickNodes(page, 0, 5);
    await click(page, "Earlier choices");
    await press(page, "End");
    assert.equal(await instant(page), "L_1 O_1 O_0 F F F | 0-1 1-2");
    await says(page, "Setup", "20% lost");
  }));

test("n, the seed, the parameters and the scenario are in view while More is closed", () =>
  play("protocol=global-star", async (page) => {
    await press(page, "s");
    await enter(page, "start graph", "ring");
    await press(page, "Escape");
    await choose(page, "Protocol", { label: "2-slot" });
    assert.equal(await part(page, "Setup").innerText(), "n = 6 · seed 1 · k = 2 · start graph ring");
  }));

test("an error stands beside its box, and its caret under its spot", () =>
  play("protocol=k-slot", async (page) => {
    await press(page, "f", "s");
    for (const [name, wrong, right] of [
      ["nodes, n", "1", "6"],
      ["k", "0", ""],
      ["lose, %", "200", "0"],
      ["start graph", "graph { 0 -- }", ""],
    ]) {
      await enter(page, name, wrong);
      const [input, error] = await Promise.all(
        [box(page, name), page.getByRole("alert")].map((it) => it.boundingBox()),
      );
      assert.ok(input && error && Math.abs(error.y - input.y - input.height) < 12, name);
      assert.match(await page.getByRole("alert").evaluate((it) => getComputedStyle(it).fontFamily), /monospace/);
      assert.equal(await box(page, RULES).isVisible(), false);
      await enter(page, name, right);
      assert.equal(await page.getByRole("alert").count(), 0);
    }
  }));

test("a double click delivers one message, picks one node and starts one search", () =>
  play("view=messages&n=4", async (page) => {
    for (const target of [
      node(page, 0),
      node(page, 1),
      button(page, "Deliver"),
      button(page, "More"),
      button(page, "Verify"),
    ]) {
      await target.dblclick();
      await settled(page);
    }
    await says(page, CAPTION, "Offer");
    await says(page, "Verifier", "correct");
  }));

test("text from a link stays text", () => {
  const text = "# <img src=x onerror=alert(1)>\nstart <img>\n(<img>, <b>typo, 0) -> (<b>, a, 1)";
  const link = new URLSearchParams({ protocol: "<b>x</b>", text, choices: "<b>" });
  return play(link.toString(), async (page) => {
    await press(page, "e");
    await says(page, "Rules", "<img");
    await says(page, CAPTION, "`<b>` is not a choice");
    assert.equal(await page.locator("img, b").count(), 0);
  });
});

test("a page whose server has gone says so and keeps the text, and its link outlives a restart", async () => {
  const first = await serve("cross-edges", "-n", "10", "--port", "0");
  const page = await browser.newPage({ reducedMotion: "reduce" });
  await page.goto(first.url);
  await settled(page);
  await press(page, "e");
  await type(page, LINE);
  await clickNodes(page, 3, 4);
  const before = await instant(page);
  assert.equal(await first.stop(), 130);

  await type(page, `${LINE}\n# mine`);
  assert.match(await page.getByRole("alert").innerText(), /The server has gone/);
  const second = await serve("--port", new URL(first.url).port);
  await reload(page);
  await press(page, "e");
  const now = [await instant(page), await box(page, RULES).inputValue(), await page.getByRole("alert").count()];
  await second.stop();
  assert.deepEqual(now, [before, `${LINE}\n# mine`, 0]);
});

test("every link of the first version and of the docs opens, and plays to its end", async () => {
  const docs = new URL("../../docs/", import.meta.url);
  const pages = readdirSync(docs)
    .filter((name) => name.endsWith(".md"))
    .map((name) => readFileSync(new URL(name, docs), "utf8"));
  const links = [...pages.join().matchAll(/\(http:\/\/127\.0\.0\.1:7117\/#([^)]+)\)/g)].map(([, link]) => link);
  const stored = readFileSync(new URL("../data/links-v1.txt", import.meta.url), "utf8")
    .trim()
    .split("\n");
  assert.ok(links.length > 0 && stored.length > 0);
  for (const link of new Set([...stored, ...links])) {
    await play(link, async (page) => {
      await press(page, "End");
      const hasLeft = /leave the seed's run/.test(await part(page, "Findings").innerText());
      assert.deepEqual([await button(page, "Forward").count(), hasLeft], [0, /off-|kill-/.test(link)], link);
    });
  }
});

test("a click crashes a node, which takes its edges with it and is kept in the address", () =>
  play("protocol=global-star&n=3", async (page) => {
    await clickNodes(page, 0, 1, 0, 2);
    assert.equal(await instant(page), "c p p | 0-1 0-2");
    await clickNodes(page, 0);
    await click(page, "Crash it");
    await says(page, "Findings", /The cause is the last crash.\s*$/);
    await says(page, CAPTION, "node 0 crashes");
    assert.equal(await instant(await secondTab(page, new URL(page.url()).hash.slice(1))), "(crashed) p p | ");
  }));

test("a node that dies before its Answer comes leaves half a step, in the page and in its replay", () =>
  play("view=messages&choices=meet-0-1", async (page) => {
    await make(page, "0-2 Introduce Offer kill:0 Answer");
    /** @param {Page} shown */
    const hasHalfAStep = async (shown) => {
      assert.equal(await instant(shown), "L_1 O_0 O_0 F F F | 0-1 0-2");
      assert.match((await node(shown, 0).getAttribute("aria-label")) ?? "", /It has died/);
      await says(shown, "Findings", /half a step stands.*observer waits for ever/s);
    };
    await hasHalfAStep(page);
    await click(page, "More");
    await inReplay(page, async (saved) => {
      await hasHalfAStep(saved);
      await says(saved, "Position", "step 2 of 2");
      await saved.keyboard.press("Home");
      assert.doesNotMatch((await node(saved, 0).getAttribute("aria-label")) ?? "", /died/);
    });
  }));
