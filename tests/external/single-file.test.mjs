// The single file that NETKNIT_PAGE names, against the program: in Chromium, and briefly in Firefox.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { home, play } from "./play.mjs";
import { netknit } from "./support.mjs";

/** @param {string} protocol @param {number} steps */
function digestOfRun(protocol, steps) {
  return JSON.parse(netknit("run", protocol, "-n", "12", "--seed", "1", "--max-steps", `${steps}`, "--json")).digest;
}

test("every built-in has the digest of run", () =>
  play("", async (page) => {
    const names = await page.evaluate(() => playground.builtins.map(({ name }) => name));
    assert.ok(home.startsWith("file:") && names.length >= 18);
    for (const name of names) {
      await page.goto("about:blank");
      await page.goto(`${home}#protocol=${name}&n=12&seed=1&choices=step*400`);
      assert.equal(await page.innerText("#digest:not(:empty)"), digestOfRun(name, 400), name);
    }
  }));

test("Firefox plays a link, takes a step, verifies and checks a node", async () => {
  const executablePath = process.env.FIREFOX ?? execFileSync("which", ["firefox-esr"], { encoding: "utf8" }).trim();
  // Playwright drives only a Firefox of its own make.
  const browser = await puppeteer.launch({ browser: "firefox", executablePath });
  try {
    const page = await browser.newPage();
    /** @param {string} id @param {string} text */
    const shows = (id, text) =>
      page.waitForFunction((id, text) => document.getElementById(id)?.textContent?.includes(text), {}, id, text);
    await page.goto(`${home}#protocol=global-star&n=12&seed=1&choices=step*30`);
    await shows("digest", digestOfRun("global-star", 30));
    await page.click("#forward");
    await shows("position", "step 31");
    await page.goto(`${home}#protocol=2-slot&n=4&seed=1`);
    await shows("caption", "Click two nodes");
    await page.keyboard.press("v");
    await shows("verified", "correct");
    await page.goto(`${home}#level=node-handshake`);
    await shows("report", "press Check");
    await page.click("#check");
    await shows("report", "handshake: FAILED");
    await shows("report", "The shortest story");
  } finally {
    await browser.close();
  }
});
