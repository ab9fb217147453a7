// The replay page and the report in headless Chromium. NETKNIT names the binary, CHROMIUM the browser.
// `player` is the page's own global.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "netknit-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @typedef {import("playwright-core").Page} Page */

/** @param {string[]} args */
function netknit(...args) {
  const { status, stdout, stderr } = spawnSync(process.env.NETKNIT ?? "netknit", args, { cwd: folder, encoding: "utf8" });
  assert.ok([0, 1, 3].includes(status ?? -1), stderr);
  return stdout;
}

/**
 * Opens a file, lets `check` use it, and fails on any console error, dialog or other request.
 * @param {string} file
 * @param {(page: Page) => Promise<void>} check
 */
async function visit(file, check) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  const address = pathToFileURL(join(folder, file)).href;
  /** @type {string[]} */
  const problems = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => request.url().startsWith(address) || problems.push(`request: ${request.url()}`));
  await page.goto(address);
  await check(page);
  await page.close();
  assert.deepEqual(problems, []);
}

/**
 * Runs, opens the replay, and checks at the end that its last frame has the edges of `--graph`.
 * @param {string[]} args
 * @param {(page: Page) => Promise<void>} check
 */
async function replay(args, check = async () => {}) {
  netknit("run", ...args, "--html", "page.html", "--graph", "final.edges");
  await visit("page.html", async (page) => {
    await check(page);
    await page.keyboard.press("End");
    const edges = await page.evaluate(() => player.timeline.activeEdges().filter((edge) => edge.every((u) => player.timeline.isOutput(u))));
    const lines = edges.sort((a, b) => a[0] - b[0] || a[1] - b[1]).map(([u, v]) => `${u} ${v}\n`);
    assert.equal(lines.join(""), readFileSync(join(folder, "final.edges"), "utf8"));
    await page.keyboard.press("Home");
    assert.equal(await page.evaluate(() => player.timeline.edges.size), 0);
    assert.ok(await page.evaluate(() => document.documentElement.scrollHeight <= innerHeight), "it fits the window");
  });
}

/** The step that the page shows. @param {Page} page */
async function step(page) {
  return Number((await page.innerText("#position")).split(" ")[1].replaceAll(",", ""));
}

/** @param {Page} page @param {string} id */
function pixels(page, id) {
  return page.$eval(id, (canvas) => /** @type {HTMLCanvasElement} */ (canvas).toDataURL());
}

const SMALL = ["2-slot", "-n", "8", "--seed", "1"];

test("every button and every key moves as it says", () =>
  replay(SMALL, async (page) => {
    const effective = await page.evaluate(() => player.timeline.meetings.map((meeting) => meeting.step));
    /** @type {[string, string, number][]} */
    const moves = [
      ["forward", "ArrowRight", 1], ["back", "ArrowLeft", 0], ["next", "n", effective[0]], ["next", "n", effective[1]],
      ["previous", "p", effective[0]], ["last", "End", 43], ["forward", "ArrowRight", 43], ["first", "Home", 0],
    ];
    for (const byKey of [false, true]) {
      for (const [id, key, expected] of moves) {
        await (byKey ? page.keyboard.press(key) : page.click(`#${id}`));
        assert.equal(await step(page), expected, id);
      }
    }
    await page.fill("#scrubber", "20");
    assert.equal(await step(page), 20);
    await page.keyboard.press("PageDown");
    assert.equal(await step(page), 23);
  }));

test("play, pause and speed work", () =>
  replay(["cross-edges", "-n", "60", "--seed", "1"], async (page) => {
    const speed = async () => parseFloat((await page.innerText("#speed")).replace(",", ""));
    const before = await speed();
    await page.click("#slower");
    assert.ok((await speed()) < before);
    await page.keyboard.press("+");
    assert.equal(await speed(), before);
    await page.click("#play");
    await page.waitForFunction(() => player.timeline.step > 3);
    await page.keyboard.press("Space");
    const paused = await step(page);
    await page.waitForTimeout(300);
    assert.deepEqual([await step(page), await page.innerText("#play-label")], [paused, "Play"]);
    for (const key of ["i", ...Array(9).fill("+"), "Space"]) await page.keyboard.press(key);
    await page.waitForFunction(() => player.timeline.step === player.timeline.last && !player.isPlaying);
  }));

test("all panels follow the step, and a link leads back to it", () =>
  replay(SMALL, async (page) => {
    const pictures = () => Promise.all(["#network", "#census", "#chart"].map((id) => pixels(page, id)));
    const before = await pictures();
    assert.equal(await page.locator("#rules .lit").count(), 0);
    await page.keyboard.press("n");
    assert.equal((await page.innerText("#rules .lit")).trim(), "(L0, F, 0) → (L1, O0, 1)");
    assert.match(await page.innerText("#legend"), /F: 6/);
    (await pictures()).forEach((picture, i) => assert.notEqual(picture, before[i]));

    const [x, y] = await page.evaluate(() => player.network.points[6]);
    await page.click("#network", { position: { x, y } });
    await page.keyboard.press("n");
    assert.match(await page.innerText("#network-note"), /node 6 is O_0, joined to 2$/);
    await page.click("#link");
    const [link, linked] = [page.url(), await step(page)];
    await page.goto("about:blank");
    await page.goto(link);
    assert.deepEqual([await step(page), await page.innerText("#follow-label")], [linked, "Node 6"]);
    await page.keyboard.press("Escape");
    assert.equal(await page.innerText("#follow-label"), "Follow");
    await page.goto(link.replace(/#.*/, "#step=junk&node=99"));
    await page.waitForFunction(() => player.timeline.step === 0);
  }));

test("the chart shows the handshakes that really overlapped", async () => {
  /** @type {number[]} */
  const overlaps = [];
  for (const flags of [["--in-flight", "1"], ["--jitter"]]) {
    await replay(["2-slot", "-n", "60", "--seed", "1", ...flags], async (page) => {
      const counts = await page.evaluate(() => player.chart?.handshakes.map((it) => player.chart?.during(it[0].sent, it[3].arrived).length ?? 0));
      overlaps.push(Math.max(...(counts ?? [])));
    });
  }
  assert.ok(overlaps[0] === 1 && overlaps[1] > 2, String(overlaps));
  await replay([...SMALL, "--mode", "sequential"], async (page) => assert.equal(await page.isVisible("#chart-panel"), false));
});

test("the last frame is right for removed edges, hidden nodes, skips, schedules and large runs", async () => {
  writeFileSync(join(folder, "hidden.net"), "start a\noutput b\n(a, a, 0) -> (b, c, 1)\n(b, b, 0) -> (b, b, 1)");
  writeFileSync(join(folder, "pairs"), "0 1\n2 3\n1 2");
  const runs = [
    "global-star -n 30", "global-ring -n 30 --scheduler skip", "hidden.net -n 9", "2-slot -n 4 --schedule pairs",
    "2-slot -n 4 --max-steps 0", "cross-edges -n 500",
  ];
  for (const run of runs) await replay([...run.split(" "), "--seed", "1"]);
});

test("a run past the stated size says what was left out", () => {
  writeFileSync(join(folder, "flicker.net"), "start a\n(a, a, 0) -> (a, a, 1)\n(a, a, 1) -> (a, a, 0)");
  return replay("flicker.net -n 20 --seed 1 --max-steps 310000".split(" "), async (page) => {
    assert.match(await page.innerText("#notes"), /first 300000 effective steps/);
    await page.keyboard.press("End");
    await page.keyboard.press("ArrowLeft");
    assert.equal(await page.evaluate(() => player.timeline.applied), 300000);
    assert.match(await page.innerText("#chart-note"), /none were kept/);
  });
});

test("names that hold markup show as text", () => {
  const [name, state] = [`<img src=x onerror=alert(1)>"'@@&amp;`, "</script><b>@@\"x"];
  writeFileSync(join(folder, `${name}.net`), `start ${state}\n(${state}, ${state}, 0) -> (<!--, a, 1)`);
  return replay([`${name}.net`, "-n", "4"], async (page) => {
    await page.keyboard.press("n");
    assert.equal(await page.innerText("h1"), name);
    assert.ok((await page.title()).startsWith(name));
    for (const id of ["#rules", "#legend", "#caption"]) assert.ok((await page.innerText(id)).includes(state), id);
    assert.equal(await page.locator("img, b").count(), 0);
  });
});

test("the report has every figure and the rulings that the docs state", async () => {
  const rulings = netknit("reproduce", "--out", "report").split("\n\n")[0].split("\n").map((line) => line.split(/ {2,}/));
  const findings = readFileSync(new URL("../../docs/findings.md", import.meta.url), "utf8");
  for (const [ruling, claim] of rulings) assert.ok(findings.includes(`| ${claim} | **${ruling}** |`), `${claim}: ${ruling}`);
  await visit("report/index.html", async (page) => {
    assert.deepEqual(await page.locator("td.ruling").allInnerTexts(), rulings.map(([ruling]) => ruling));
    const names = await page.$$eval("figure:has(svg)", (figures) => figures.map((figure) => figure.id));
    assert.equal(names.filter((name) => name.startsWith("fig")).length, 7);
    for (const name of names) {
      assert.match(readFileSync(join(folder, "report", `${name}.svg`), "utf8"), /^<svg/);
      assert.ok(readFileSync(join(folder, "report", `${name}.csv`), "utf8").split("\n").length > 10);
    }
  });
});
