// What a new user meets in the playground: the first screen, their own text, the keys, and a phone.

import assert from "node:assert/strict";
import { test } from "node:test";
import { click, clickNodes, enter, handle, instant, play, press, reload, settled, typeRules } from "./play.mjs";

/** @typedef {import("playwright-core").Page} Page */

const PAIRS = "start a\n(a, a, 0) -> (b, b, 1)";

/** @param {Page} page @param {string} label */
async function pick(page, label) {
  await page.focus("#builtin");
  await page.selectOption("#builtin", { label });
  await settled(page);
}

test("the first screen has seven controls, the rules and one sentence", () =>
  play("", async (page) => {
    assert.equal(await page.locator(":is(button, input, select):visible").count(), 7);
    assert.equal(await page.locator("#rules li:visible").count(), 4);
    assert.match(await page.innerText("#caption"), /^Click two nodes/);
  }));

test("typed text outlives another built-in, an edit of that, and a visit with no link", () =>
  play("", async (page) => {
    await press(page, "e");
    await typeRules(page, PAIRS);
    await enter(page, "#name", "pairs");
    for (const comment of ["# one", "# two"]) {
      await pick(page, "global-star");
      await typeRules(page, `${PAIRS}\n${comment}`);
    }
    await page.goto(page.url().replace(/#.*/, ""));
    await settled(page);
    if (await page.isVisible("#levels")) await page.click("#course");
    await settled(page);
    const texts = [];
    for (const name of ["pairs", "my-global-star", "my-global-star-2"]) {
      await pick(page, name);
      texts.push(await page.inputValue("#text"));
    }
    assert.deepEqual(texts, [PAIRS, `${PAIRS}\n# one`, `${PAIRS}\n# two`]);
  }));

test("a protocol starts from a link, from blank or from a file, and none replaces another", () =>
  play(new URLSearchParams({ protocol: "mine", text: `${PAIRS}\n# linked` }).toString(), async (page) => {
    await press(page, "e");
    await click(page, "#new");
    const buffer = Buffer.from(`\ufeff${PAIRS}\r\n# δ`, "utf16le");
    await page.setInputFiles("#file", { name: "mine.net", mimeType: "text/plain", buffer });
    await page.waitForFunction((text) => playground.spot.setup.text === text, `${PAIRS}\n# δ`);
    const kept = await page.evaluate(() => playground.editor.drafts.all().map(({ text }) => text.split("\n")[2]));
    assert.deepEqual(kept.sort(), ["", "# linked", "# δ"]);
  }));

test("Start, another seed and another protocol keep the faults, and leave the keys to the page", () =>
  play("choices=step*3", async (page) => {
    await press(page, "f");
    await enter(page, "#loss", "20");
    await click(page, "#dedup");
    for (const change of [() => click(page, "#first"), () => enter(page, "#seed", "5"), () => pick(page, "k-slot")]) {
      await change();
      assert.deepEqual([await page.inputValue("#loss"), await page.isChecked("#dedup")], ["20", false]);
      await press(page, "ArrowRight");
      assert.equal(await page.innerText("#position"), "step 1");
    }
  }));

test("Verify is not green while a safeguard is off", () =>
  play("n=4", async (page) => {
    await press(page, "f", "v");
    assert.match(await page.innerText("#verified .good"), /rules alone, with atomic steps: correct/);
    await click(page, "#waiting");
    assert.equal(await page.locator("#verified .good").count(), 0);
    assert.match(await page.innerText("#verified"), /run without waiting/);
  }));

test("the cause of a miss can be a crash", () =>
  play("protocol=global-star&n=3&choices=meet-0-1,meet-0-2,crash-0", async (page) => {
    assert.match(await page.innerText("#miss"), /The cause is the last crash.$/);
    assert.match(await page.innerText("#caption"), /node 0 crashes/);
    assert.ok(await page.evaluate(() => playground.stage?.marks.witness?.length));
  }));

test("advice names boxes, and no flags", () =>
  play("protocol=cross-edges&param.k=1", async (page) => {
    assert.match(await page.innerText("#remarks"), /Choose values that fit, in their boxes$/);
    assert.ok(await page.isVisible("#params input"));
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

test("a node that dies before its Answer comes leaves half a step, and the observer waits for ever", () =>
  play("view=messages", async (page) => {
    await clickNodes(page, 0, 2);
    for (const card of ["Introduce", "Offer"]) await handle(page, card, "Deliver");
    await clickNodes(page, 0);
    await click(page, "text=Kill it now");
    await handle(page, "Answer", "Deliver");
    await reload(page);
    assert.equal(await instant(page), "L_0 F O_0 F F F | 0-2");
    assert.match(await page.innerText("#divergence"), /half a step stands(.|\n)*observer waits for ever/);
  }));

test("nodes glide, until a child hangs below its parent", () =>
  play(
    "choices=meet-0-3",
    async (page) => {
      await clickNodes(page, 3, 1);
      assert.ok(await page.evaluate(() => playground.stage?.glide));
      await page.waitForFunction(() => !playground.stage?.glide);
      const [root, child, leaf] = await page.evaluate(() =>
        [0, 3, 1].map((u) => playground.stage?.network.points[u][1] ?? 0),
      );
      assert.ok(root < child && child < leaf);
    },
    { reducedMotion: "no-preference" },
  ));

test("a dark phone takes a whole step by touch, and nothing sticks out", () =>
  play(
    "view=messages",
    async (page) => {
      for (const node of [0, 2]) {
        const [x, y] = await page.evaluate((it) => playground.stage?.network.points[it] ?? [], node);
        await page.tap("#network", { position: { x, y } });
        await settled(page);
      }
      for (const label of ["Introduce", "Offer", "Answer"]) await page.tap(`.letter:not([inert]) >> text=${label}`);
      await settled(page);
      assert.equal(await instant(page), "L_1 F O_0 F F F | 0-2");
      await page.tap("#show-more");
      const look = () =>
        page.evaluate(() => [
          document.documentElement.scrollWidth,
          getComputedStyle(document.documentElement).backgroundColor,
        ]);
      assert.deepEqual(await look(), [390, "rgb(20, 23, 31)"]);
      await page.tap("#theme");
      assert.deepEqual(await look(), [390, "rgb(255, 255, 255)"]);
    },
    { viewport: { width: 390, height: 750 }, hasTouch: true, colorScheme: "dark" },
  ));
