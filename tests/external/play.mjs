// Using the playground as a person would. It is that of `netknit play`, or the single file that NETKNIT_PAGE names.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { folder, open, serve } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */

const file = process.env.NETKNIT_PAGE;
const server = file ? null : await serve("--port", "0");
after(() => server?.stop());
export const home = server?.url ?? pathToFileURL(file ?? "").href;

/** Waits until the page has had an answer to everything. @param {Page} page */
export function settled(page) {
  return page.waitForFunction(
    () => playground.pending === 0 && (playground.view !== null || document.body.classList.contains("stale")),
  );
}

/** @param {string} link What follows the #. @param {(page: Page) => Promise<void>} check @param {import("playwright-core").BrowserContextOptions} [device] */
export function play(link, check, device) {
  return open(
    `${home}#${link}&seed=1`,
    home,
    async (page) => {
      await settled(page);
      await check(page);
      assert.ok(await page.evaluate(() => document.documentElement.scrollHeight <= innerHeight), "it fits the window");
    },
    device,
  );
}

/** @param {Page} page @param {string[]} keys */
export async function press(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await settled(page);
  }
}

/** @param {Page} page @param {string} selector */
export async function click(page, selector) {
  await page.click(selector);
  await settled(page);
}

/** @param {Page} page @param {number[]} nodes */
export async function clickNodes(page, ...nodes) {
  for (const node of nodes) {
    const [x, y] = await page.evaluate((it) => playground.stage?.network.points[it] ?? [], node);
    await page.click("#network", { position: { x, y } });
    await settled(page);
  }
}

/** Presses a button of the first card that has this text. @param {Page} page @param {string} card @param {string} action */
export function handle(page, card, action) {
  return click(page, `#mail li:has-text("${card}") >> nth=0 >> button:text-is("${action}")`);
}

/** What the nodes and the edge map hold. @param {Page} page */
export function instant(page) {
  return page.evaluate(() => {
    const timeline = playground.stage?.timeline;
    return `${timeline?.states.map((_, node) => timeline.nameOf(node)).join(" ")} | ${timeline
      ?.activeEdges()
      .map((it) => it.join("-"))
      .join(" ")}`;
  });
}

/** @param {Page} page @param {string} text */
export async function typeRules(page, text) {
  await page.fill("#text", text);
  await page.waitForFunction((typed) => playground.spot.setup.text === typed, text);
  await settled(page);
}

/** @param {Page} page @param {string} selector @param {string} name */
export async function save(page, selector, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(selector)]);
  await download.saveAs(join(folder, name));
}

/** Types into one of the boxes under More. @param {Page} page @param {string} selector @param {string} text */
export async function enter(page, selector, text) {
  await page.fill(selector, text);
  await press(page, "Enter");
}

/** @param {Page} page */
export async function reload(page) {
  await page.waitForFunction(() => link.hash === location.hash);
  await page.reload();
  await settled(page);
}

/** Presses Check, and returns whether the level is won. @param {Page} page */
export async function check(page) {
  await page.click("#check");
  await page.waitForFunction(() => !playground.course.checking, null, { timeout: 60_000 });
  return page.isVisible("#won");
}
