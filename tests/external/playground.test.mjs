// The playground from end to end in headless Chromium. `playground` is the page's own global.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { click, clickNodes, handle, instant, play, press, reload, save, settled, typeRules } from "./play.mjs";
import { browser, folder, netknit, open, serve } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */
/** @import { View } from "../../web/page/wire.js" */

const LINE = "start f\ntarget line\n(f, f, 0) -> (e, h, 1)\n(h, f, 0) -> (i, h, 1)";

test("a newcomer is pointed at two nodes, and sees none of the network's controls", () =>
  play("", async (page) => {
    assert.deepEqual(await Promise.all(["#pointer", "#mail", "#faults", "#text"].map((id) => page.isVisible(id))), [
      true,
      false,
      false,
      false,
    ]);
    await clickNodes(page, 0, 2, 1);
    assert.deepEqual(await page.evaluate(() => playground.stage?.marks.partners), [0, 2]);
    assert.deepEqual([await instant(page), await page.isVisible("#pointer")], ["L_1 F O_0 F F F | 0-2", false]);
  }));

test("left alone it gives the digest of run", () =>
  play("protocol=cross-edges&n=30&seed=7&param.k=4", async (page) => {
    const { digest, steps } = JSON.parse(netknit(..."run cross-edges -n 30 -k 4 --seed 7 --json".split(" ")));
    for (let i = 0; i < 9; i++) await page.keyboard.press("+");
    await page.keyboard.press("Space");
    await page.waitForFunction(() => playground.view?.status.isOver);
    assert.deepEqual(
      [await page.innerText("#digest"), await page.innerText("#verdict")],
      [digest, `silent at step ${steps}`],
    );
    assert.equal(await page.innerText("#play-label"), "Play");
  }));

/** Takes a handshake as far as its Answer, and drops that. @param {Page} page */
async function dropAnswer(page) {
  await clickNodes(page, 0, 2);
  await handle(page, "Introduce", "Deliver");
  await click(page, ".letter:has-text('Offer') >> button >> nth=0");
  assert.equal(await instant(page), "L_0 F O_0 F F F | 0-2");
  await click(page, ".letter:has-text('Answer') >> text=✕");
  assert.match(await page.innerText(".letter.dying"), /Answer/);
}

test("a dropped Answer is sent again, and the actors still agree with the model", () =>
  play("view=messages", async (page) => {
    await dropAnswer(page);
    await handle(page, "Answer", "Time out");
    await handle(page, "Answer", "Repeat");
    for (const card of ["Answer", "Answer", "Report", "Seen"]) await handle(page, card, "Deliver");
    assert.deepEqual(
      [await instant(page), await page.innerText("#agreement")],
      ["L_1 F O_0 F F F | 0-2", "agree with the model"],
    );
    assert.match(await page.innerText("#mail"), /^Nothing/);
  }));

test("with retries off it stalls", () =>
  play("view=messages", async (page) => {
    await press(page, "f");
    await click(page, "#retries");
    await dropAnswer(page);
    assert.equal(await page.innerText("#verdict"), "stalled at step 1");
    assert.match(await page.innerText("#divergence"), /node 0 waits for Answer L1 from node 2, which was lost/);
  }));

test("the scheduler holds a busy node back, and with waiting off the leader takes three children", () =>
  play("view=messages", async (page) => {
    await clickNodes(page, 0, 1, 0, 2, 0, 3);
    assert.equal(await page.locator("#mail button:text-is('Deliver')").count(), 1);
    await press(page, "f");
    await click(page, "#waiting");
    for (const card of ["Introduce", "Introduce", "Introduce", "Offer"]) await handle(page, card, "Deliver");
    assert.equal(await page.innerText("#agreement"), "agree with the model");
    for (const card of ["Offer", "Offer"]) await handle(page, card, "Deliver");
    assert.deepEqual(
      [await instant(page), await page.innerText("#agreement")],
      ["L_0 O_0 O_0 O_0 F F | 0-1 0-2 0-3", "left the order of the steps at step 2"],
    );
    await press(page, "ArrowLeft", "ArrowLeft");
    assert.equal(await page.innerText("#agreement"), "agree with the model");
  }));

test("everything that a click does, keys do", () =>
  play("view=messages", async (page) => {
    await press(page, "o", "0", "Enter", "o", "3", "Enter", "d", "Enter", "Enter", "Enter");
    assert.equal(await instant(page), "L_1 F F O_0 F F | 0-3");
    await press(page, "Home", "m", "o", "4", "Enter", "o", "0", "Enter");
    assert.equal(await instant(page), "L_1 F F F O_0 F | 0-4");
  }));

test("an error is marked while typing, and Verify's counterexample can be stepped through", () =>
  play("n=4", async (page) => {
    await press(page, "e");
    await typeRules(page, LINE.replace("(h, f, 0)", "(h, f, 7)"));
    assert.deepEqual(await page.locator("#underlines mark").allTextContents(), ["7"]);
    await typeRules(page, LINE);
    await save(page, "#download", "line.net");
    assert.equal(readFileSync(join(folder, "line.net"), "utf8"), LINE);

    await page.click("#show-more");
    await page.click("#verify");
    await click(page, "text=Load the counterexample");
    await press(page, "ArrowRight", "ArrowRight");
    assert.match(await page.innerText("#miss"), /node 2 is not connected to node 0/);
    assert.deepEqual(await page.evaluate(() => playground.stage?.marks.witness), [2]);

    await save(page, "#save-schedule", "saved.schedule");
    const played = JSON.parse(netknit(..."run line.net -n 4 --schedule saved.schedule --json".split(" ")));
    assert.equal(await page.innerText("#digest"), played.digest);
    await save(page, "#save-replay", "saved.html");
    const replay = pathToFileURL(join(folder, "saved.html")).href;
    await open(replay, replay, async (saved) => {
      await saved.keyboard.press("End");
      assert.deepEqual(await saved.evaluate(() => player.timeline.activeEdges()), [
        [0, 1],
        [2, 3],
      ]);
    });
  }));

test("a long Verify can be cancelled, and holds up neither this tab nor another", () =>
  play("protocol=k-regular&n=14", async (page) => {
    await press(page, "?", "v", "n");
    await play("protocol=2-slot&n=3&choices=meet-0-1", async (other) =>
      assert.equal(await instant(other), "L_1 O_0 F | 0-1"),
    );
    assert.deepEqual([await page.innerText("#verify"), await page.inputValue("#n")], ["Cancel", "14"]);
    await page.click("#verify");
    assert.deepEqual([await page.innerText("#verify"), await page.isVisible("#verified")], ["Verify", false]);
  }));

test("text from a link stays text", () => {
  const text = "# <img src=x onerror=alert(1)>\nstart <img>\n(<img>, <b>typo, 0) -> (<b>, a, 1)";
  const link = new URLSearchParams({ protocol: "<b>x</b>", text, choices: "<b>" });
  return play(link.toString(), async (page) => {
    await press(page, "e");
    assert.match(await page.innerText("#rules"), /<img/);
    assert.match(await page.innerText("#caption"), /`<b>` is not a choice/);
    assert.equal(await page.locator("img, b").count(), 0);
  });
});

test("a page whose server has gone says so and keeps the text, and its link outlives a restart", async () => {
  const first = await serve("cross-edges", "-n", "10", "--port", "0");
  const page = await browser.newPage({ reducedMotion: "reduce" });
  await page.goto(first.url);
  await settled(page);
  await press(page, "e");
  await typeRules(page, LINE);
  await clickNodes(page, 3, 4);
  const before = await instant(page);
  assert.equal(await first.stop(), 130);

  await typeRules(page, `${LINE}\n# mine`);
  assert.match(await page.innerText("#gone"), /The server has gone/);
  const second = await serve("--port", new URL(first.url).port);
  await reload(page);
  await settled(page);
  assert.deepEqual(
    [await instant(page), await page.inputValue("#text"), await page.isVisible("#gone")],
    [before, `${LINE}\n# mine`, false],
  );
  await second.stop();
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
      const { refusal, moment, moments, run } = await page.evaluate(() => /** @type {View} */ (playground.view));
      assert.deepEqual([refusal, moment, run.divergence !== null], [null, moments, /off-|kill-/.test(link)], link);
    });
  }
});

test("a click crashes a node, which takes its edges with it and is kept in the address", () =>
  play("protocol=global-star&n=3", async (page) => {
    await clickNodes(page, 0, 1, 0, 2);
    assert.equal(await instant(page), "c p p | 0-1 0-2");
    await clickNodes(page, 0);
    await click(page, "text=Crash it");
    const crashed = "(crashed) p p | ";
    assert.equal(await instant(page), crashed);
    await reload(page);
    await settled(page);
    assert.equal(await instant(page), crashed);
  }));
