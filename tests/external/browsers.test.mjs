// The main paths through the single file that NETKNIT_PAGE names, in Chromium, Firefox and WebKit.
//
// Playwright drives only a Firefox and a WebKit of its own make, so these use the system's. WebKit needs a screen: run
// the file under xvfb-run.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { home } from "./play.mjs";
import { netknit } from "./support.mjs";

/**
 * The little that these tests ask of a browser. An element is named by XPath, which all three drivers know.
 * @typedef {object} Driver
 * @property {(address: string) => Promise<unknown>} open
 * @property {(path: string) => Promise<unknown>} click
 * @property {(path: string, text: string) => Promise<unknown>} type
 * @property {(script: string) => Promise<unknown>} evaluate
 * @property {() => Promise<unknown>} close
 */

/** @param {"chrome" | "firefox"} kind @param {string} program @returns {Promise<Driver>} */
async function withPuppeteer(kind, program) {
  const executablePath = execFileSync("which", [program], { encoding: "utf8" }).trim();
  const browser = await puppeteer.launch({
    browser: kind,
    executablePath,
    args: kind === "chrome" ? ["--no-sandbox"] : [],
  });
  const page = await browser.newPage();
  await page.setViewport({ width: 1280, height: 720 });
  return {
    open: (address) => page.goto(address),
    click: (path) => page.locator(`xpath/${path}`).click(),
    type: (path, text) => page.type(`xpath/${path}`, text),
    evaluate: (script) => page.evaluate(script),
    close: () => browser.close(),
  };
}

/** WebDriver's name for that key. */
const ENTER = "\ue007";

/** @returns {Promise<Driver>} */
async function withWebKit() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (probe.address());
  await once(probe.close(), "close");
  const driver = spawn("WebKitWebDriver", [`--port=${port}`], { stdio: "ignore" });
  /** @param {string} path @param {object} [body] */
  const send = async (path, body) => {
    const sending = body ? { method: "POST", body: JSON.stringify(body) } : { method: "DELETE" };
    const { value } = await (await fetch(`http://127.0.0.1:${port}/session${path}`, sending)).json();
    if (value?.error) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  };
  const { sessionId } = await soon(() => send("", { capabilities: {} })).catch((error) => {
    driver.kill();
    throw error;
  });
  await send(`/${sessionId}/window/rect`, { width: 1280, height: 800 });
  /** @param {string} path @param {string} command @param {object} body */
  const act = async (path, command, body) => {
    const [id] = Object.values(await send(`/${sessionId}/element`, { using: "xpath", value: path }));
    return send(`/${sessionId}/element/${id}/${command}`, body);
  };
  return {
    open: (url) => send(`/${sessionId}/url`, { url }),
    click: (path) => soon(() => act(path, "click", {})),
    type: (path, text) => act(path, "value", { text: text.replaceAll("\n", ENTER) }),
    evaluate: (script) => send(`/${sessionId}/execute/sync`, { script: `return ${script}`, args: [] }),
    close: () => send(`/${sessionId}`).finally(() => driver.kill()),
  };
}

/** Tries until it works, for up to a minute. @template T @param {() => Promise<T>} attempt */
async function soon(attempt) {
  for (const deadline = Date.now() + 60_000; ; await pause(100)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** @param {Driver} driver */
async function takeTheMainPaths(driver) {
  /** @param {string} text */
  const shows = (text) =>
    soon(async () => {
      const shown = String(await driver.evaluate("document.body.innerText"));
      if (!shown.includes(text)) throw new Error(`“${text}” is not in\n${shown}`);
    });
  /** @param {string} name */
  const press = (name) =>
    driver.click(`//button[not(@hidden)][text()="${name}" or starts-with(@aria-label, "${name}")]`);
  /** Loads the file anew. @param {string} link */
  const visit = (link) => driver.open("about:blank").then(() => driver.open(`${home}#${link}`));

  const { digest } = JSON.parse(netknit(..."run global-star -n 12 --seed 1 --max-steps 31 --json".split(" ")));
  await visit("protocol=global-star&n=12&seed=1&choices=step*30");
  await shows("step 30");
  await press("Step");
  await shows(digest);
  await visit("protocol=2-slot&n=4&seed=1");
  await shows("Click two nodes");
  for (const name of ["More", "Verify"]) await press(name);
  await shows("atomic steps: correct");

  await visit("level=handshake");
  await press("Node 0:");
  await shows("now click its partner");
  await press("Node 1:");
  for (const message of ["Introduce", "Offer", "Answer", "Report", "Seen"])
    await driver.click(`//li[contains(., "${message}")]/button[text()="Deliver"]`).then(() => pause(600));
  await press("Next level");
  await shows("drop the Answer");
  await driver.evaluate("history.back()");
  await shows("Won.");

  await visit("level=matching");
  await shows("No errors");
  await driver.evaluate("document.querySelector('textarea').value = ''");
  await driver.type("//textarea", "start a\n(a, a, 0) -> (b, b, 1)");
  await press("Check");
  await shows("Won.");
  await visit("level=matching");
  await shows("Won.");

  await visit("level=node-handshake");
  await shows("def handle");
  await press("Check");
  await shows("step 1 of nodes 0 and 1 is never done");
  const right = readFileSync(join(import.meta.dirname, "../data/lab/node.js"), "utf8");
  for (const [code, words] of [
    ["function handle() {\n  nothing.here;\n}", "line 2, in handle"],
    [right, "handshake: passed"],
  ]) {
    await driver.evaluate(`localStorage.setItem("netknit.progress", ${JSON.stringify(JSON.stringify({ code }))})`);
    await visit("level=node-handshake");
    await shows("Press Check");
    await press("Check");
    await shows(words);
  }
}

for (const [name, launch] of Object.entries({
  Chromium: () => withPuppeteer("chrome", process.env.CHROMIUM ?? "chromium"),
  Firefox: () => withPuppeteer("firefox", process.env.FIREFOX ?? "firefox-esr"),
  WebKit: withWebKit,
})) {
  test(`${name} plays a link, verifies, wins a level of each kind, and keeps what was typed`, async () => {
    const driver = await launch();
    await takeTheMainPaths(driver).finally(() => driver.close());
  });
}
