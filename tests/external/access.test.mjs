// Everyone can play: by keyboard, with a screen reader, on a phone, and inside a learning platform's frame.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import axe from "axe-core";
import { box, button, focused, instant, node, part } from "./person.mjs";
import { check, click, editor, enter, home, isServed, make, play, press, says, settled, type } from "./play.mjs";
import { browser, folder, netknit, open } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */

const PHONE = { viewport: { width: 390, height: 664 }, hasTouch: true };

/** @param {Page} page @param {RegExp} name */
async function tabTo(page, name) {
  for (let presses = 0; !name.test((await focused(page)) ?? "") || presses === 0; presses++) {
    assert.ok(presses < 40, `Tab reaches ${name}`);
    await press(page, "Tab");
  }
}

/** @param {Page} page */
async function assertAxePasses(page) {
  await page.evaluate(axe.source);
  const { violations } = /** @type {axe.AxeResults} */ (await page.evaluate("axe.run()"));
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes.map((it) => it.target)}`),
    [],
  );
}

/** Whether all of it can be seen without scrolling. @param {import("playwright-core").Locator} target */
function isInView(target) {
  return target.evaluate((it) => {
    const { left, top, width, height } = it.getBoundingClientRect();
    return [top + 2, top + height - 2].every((y) => it.contains(document.elementFromPoint(left + width / 2, y)));
  });
}

test("Tab and Space win a level, and the focus then leads to the next", () =>
  play("level=handshake", async (page) => {
    for (const name of [/^Node 0/, /^Node 1/, /^Deliver$/]) {
      await tabTo(page, name);
      await press(page, "Space");
    }
    await press(page, "Space", "Space", "Space", "Space");
    assert.equal(await focused(page), "Won");
    await press(page, "Tab", "Space");
    await says(page, "Goal", "drop the Answer");
    assert.equal(await focused(page), "Goal");
  }));

test("everything that a click does, shortcuts do, and Escape closes More", () =>
  play("view=messages", async (page) => {
    await press(page, "o", "0", "Enter", "o", "3", "Enter", "d", "Enter", "Enter", "Enter");
    assert.equal(await instant(page), "L_1 F F O_0 F F | 0-3");
    await press(page, "Home", "m", "o", "4", "Enter", "o", "0", "Enter", "Escape");
    assert.equal(await instant(page), "L_1 F F F O_0 F | 0-4");
    assert.deepEqual([await part(page, "More").isVisible(), await focused(page)], [false, "More"]);
  }));

for (const level of isServed ? ["star"] : ["star", "node-loss"]) {
  test(`in ${level}, shortcuts take no key from the editor, from what follows it, or from the menu`, () =>
    play(`level=${level}`, async (page) => {
      page.on("download", () => assert.fail("a file was saved"));
      const look = () => page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
      const before = await look();
      await editor(page).click();
      await press(page, "Tab", ..."ret?", "Space", "Enter", "ArrowRight", "End");
      await box(page, "Level").press("t");
      assert.deepEqual(
        [await look(), await part(page, "More").isVisible(), await button(page, "Back").count()],
        [before, false, 0],
      );
    }));
}

for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  test(`axe finds nothing in any view, in ${colorScheme}`, async () => {
    /** @type {[string, (page: Page) => Promise<unknown>][]} */
    const views = [
      ["choices=step*5", (page) => press(page, "e", "f", "s", "v")],
      ["view=messages", (page) => make(page, "0-1 Introduce")],
      ["level=tree", (page) => click(page, "Hint").then(() => make(page, "0-1 0-2 1-3 2-4"))],
      ["level=star", check],
      ["level=node-loss", isServed ? settled : check],
      ["level=node-loss", (page) => click(page, "My work")],
    ];
    for (const [link, prepare] of views)
      await play(link, (page) => prepare(page).then(() => assertAxePasses(page)), { colorScheme });
    await play(
      "",
      (page) =>
        press(page, "?")
          .then(() => enter(page, "seed", "x"))
          .then(() => assertAxePasses(page)),
      { colorScheme },
    );
    netknit("run", "2-slot", "-n", "8", "--html", "run.html");
    await open(pathToFileURL(join(folder, "run.html")).href, "file:", assertAxePasses, { colorScheme });
  });
}

test("a dark phone wins a level by touch, with each result in view and nothing sticking out", () =>
  play(
    "level=lost-answer",
    async (page) => {
      const taps = [
        node(page, 0),
        node(page, 1),
        ...["Deliver", "Deliver", "Drop", "Time out", "Deliver", "Deliver"].map((it) => button(page, it)),
      ];
      for (const target of taps) {
        assert.ok(await isInView(target), String(target));
        await target.tap();
        await settled(page);
        assert.ok(await isInView(part(page, "What is happening")));
      }
      assert.ok(await isInView(part(page, "Result")));
      await click(page, "Deliver");
      assert.ok(await isInView(button(page, "Next level")));
      const look = () =>
        page.evaluate(() => [
          document.documentElement.scrollWidth,
          getComputedStyle(document.documentElement).backgroundColor,
        ]);
      assert.deepEqual(await look(), [390, "rgb(20, 23, 31)"]);
      await click(page, "More", "Light or dark");
      assert.deepEqual(await look(), [390, "rgb(255, 255, 255)"]);
    },
    { ...PHONE, colorScheme: "dark" },
  ));

test("on a phone the answer to Check is in view", () =>
  play(
    "level=matching",
    async (page) => {
      await check(page);
      assert.ok(await isInView(part(page, "Result")));
      await type(page, "start a\n(a, a, 0) -> (b, b, 1)");
      await check(page);
      assert.ok(await isInView(button(page, "Next level")));
    },
    PHONE,
  ));

test("on a projector the message chart is wide, and its letters are large", () =>
  play(
    "level=lost-update",
    async (page) => {
      const chart = page.getByRole("img", { name: "Messages around" });
      const [width, size] = await chart.evaluate((it) => [it.clientWidth, parseFloat(getComputedStyle(it).fontSize)]);
      assert.ok(width > 400 && size > 20, `${width}, ${size}`);
    },
    { viewport: { width: 1024, height: 768 } },
  ));

for (const [lack, sandbox, policy, canPlay] of /** @type {const} */ ([
  ["scripts", "", "", false],
  ["forms and downloads", "allow-scripts", "", true],
  ["Workers", "allow-scripts", "worker-src 'none'", false],
  ["WebAssembly", "allow-scripts", "script-src 'unsafe-inline'", false],
])) {
  test(`in a frame without ${lack} it says to download the file`, { skip: isServed }, async () => {
    const meta = `<head><meta http-equiv="Content-Security-Policy" content="${policy}">`;
    writeFileSync(join(folder, "course.html"), readFileSync(fileURLToPath(home), "utf8").replace("<head>", meta));
    writeFileSync(
      join(folder, "platform.html"),
      `<iframe src="course.html" sandbox="${sandbox}" width="1200" height="700"></iframe>`,
    );
    // The browser logs each refusal, which `play` would take for a fault.
    const page = await browser.newPage();
    await page.goto(pathToFileURL(join(folder, "platform.html")).href);
    const frame = page.frameLocator("iframe");
    if (canPlay) await frame.getByText("Click two nodes to make them meet.").waitFor();
    await frame.getByRole("alert").filter({ hasText: "download this file and open it" }).waitFor();
    assert.doesNotMatch(await frame.locator("body").innerText(), /broke down|undefined/);
    await page.close();
  });
}
