// Using the playground as a person would. It is that of `netknit play`, or the single file that NETKNIT_PAGE names.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { box, button, node, part } from "./person.mjs";
import { folder, open, serve } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */

const file = process.env.NETKNIT_PAGE;
export const server = await serve("--port", "0");
after(() => server.stop());
export const isServed = !file;
export const home = file ? pathToFileURL(file).href : server.url;
export const RULES = "The protocol's text";

/** Waits until the page has had an answer to everything. @param {Page} page */
export function settled(page) {
  return page.getByRole("main").and(page.locator("[aria-busy=false]")).waitFor();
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

/** Opens another tab of the same browser. @param {Page} page @param {string} link */
export async function secondTab(page, link) {
  const other = await page.context().newPage();
  await other.goto(`${home}#${link}`);
  await settled(other);
  return other;
}

/** @param {Page} page @param {string[]} keys */
export async function press(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await settled(page);
  }
}

/** @param {Page} page @param {string[]} names Of buttons. */
export async function click(page, ...names) {
  for (const name of names) {
    await button(page, name).first().click();
    await settled(page);
  }
}

/** @param {Page} page @param {string} name Of a check box, or how it begins. */
export async function toggle(page, name) {
  await page.getByRole("checkbox", { name }).click();
  await settled(page);
}

/** @param {Page} page @param {string} menu @param {string | {label: string} | {index: number}} option */
export async function choose(page, menu, option) {
  await box(page, menu).selectOption(option);
  await settled(page);
}

/** @param {Page} page @param {number[]} nodes */
export async function clickNodes(page, ...nodes) {
  for (const number of nodes) {
    await node(page, number).click();
    await settled(page);
  }
}

/** Presses a button of the first packet that has this text. @param {Page} page @param {string} text @param {string} action */
export async function handle(page, text, action) {
  await button(part(page, "On their way").getByRole("listitem").filter({ hasText: text }).first(), action).click();
  await settled(page);
}

/** The editor that is on the screen, for rules or for code. @param {Page} page */
export function editor(page) {
  return page.getByRole("textbox", { name: new RegExp(`^(${RULES}|Your node)`) });
}

/** Replaces all that the editor holds. @param {Page} page @param {string} text */
export async function type(page, text) {
  await editor(page).click();
  await page.keyboard.press("Control+a");
  await (text ? page.keyboard.insertText(text) : page.keyboard.press("Delete"));
  await settled(page);
}

/** Presses a button, and returns the path of the file that it saves. @param {Page} page @param {string} name @param {string} [fileName] */
export async function save(page, name, fileName) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  const path = join(folder, fileName ?? download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

/** Types into a box, and leaves the keys to the page. @param {Page} page @param {string} name @param {string} text */
export async function enter(page, name, text) {
  await box(page, name).fill(text);
  await press(page, "Enter");
  await box(page, name).blur();
}

/** @param {Page} page */
export async function reload(page) {
  await page.reload();
  await settled(page);
}

/** @param {Page} page */
export function isWon(page) {
  return part(page, "Won").isVisible();
}

/** Presses Check, and returns whether the level is won. @param {Page} page */
export async function check(page) {
  await button(page, "Check").click();
  await button(page, "Check").waitFor({ timeout: 60_000 });
  return isWon(page);
}

/** Waits until a part of the page says this. @param {Page} page @param {string} name @param {string | RegExp} hasText */
export function says(page, name, hasText) {
  return part(page, name).filter({ hasText }).waitFor();
}

/** Opens a file with the page's Open button. @param {Page} page @param {string} name @param {string | Buffer} contents */
export async function openFile(page, name, contents) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Open").last().click()]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(contents) });
}

/** Makes moves in a level. "0-1" is a pair, "Offer" delivers one, "Drop:Answer" is another button, and "Answer@2" names a step. @param {Page} page @param {string} moves */
export async function make(page, moves) {
  for (const move of moves.split(" ")) {
    const [what, action = "Deliver"] = move.split(":").reverse();
    if (move.includes("-")) await clickNodes(page, ...move.split("-").map(Number));
    else if (action === "kill") await clickNodes(page, Number(what)).then(() => click(page, "Kill it now"));
    else if (what.includes("@")) await handle(page, `step ${what.split("@")[1]}:`, action);
    else await handle(page, what, action === "Time" ? "Time out" : action);
  }
}

/** What the program itself answers, to hold the page to. @param {string} route @param {object} [question] */
export async function askRust(route, question) {
  const sending = question && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(question),
  };
  return (await fetch(server.url + route, sending)).json();
}
