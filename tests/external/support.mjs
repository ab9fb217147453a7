// What the browser tests share. NETKNIT names the binary, CHROMIUM the browser.

import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { chromium } from "playwright-core";

export const binary = process.env.NETKNIT ? resolve(process.env.NETKNIT) : "netknit";
export const folder = mkdtempSync(join(tmpdir(), "netknit-"));
export const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @param {string[]} args */
export function netknit(...args) {
  const { status, stdout, stderr } = spawnSync(binary, args, { cwd: folder, encoding: "utf8" });
  assert.ok([0, 1, 3].includes(status ?? -1), stderr);
  return stdout;
}

/** @param {string[]} args */
export async function serve(...args) {
  const child = spawn(binary, ["play", "--no-open", ...args], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  const [url] = /** @type {[string]} */ (await once(createInterface(child.stdout), "line"));
  const stop = async () => child.kill("SIGINT") && (await once(child, "exit"))[0];
  return { url, stop };
}

/**
 * Opens a page at projector size, lets `check` use it, and fails on any console error or dialog, in any tab.
 * @param {string} address
 * @param {string} home Every request must begin with this.
 * @param {(page: import("playwright-core").Page) => Promise<void>} check
 * @param {import("playwright-core").BrowserContextOptions} [device] By default nothing moves, so a click finds its node.
 */
export async function open(address, home, check, device) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    reducedMotion: "reduce",
    ...device,
  });
  context.setDefaultTimeout(15_000);
  /** @type {string[]} */
  const problems = [];
  context.on("console", (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()));
  context.on("weberror", (error) => problems.push(error.error().message));
  context.on("dialog", (dialog) => problems.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  context.on(
    "request",
    (request) =>
      [home, "blob:", "data:"].some((start) => request.url().startsWith(start)) ||
      problems.push(`request: ${request.url()}`),
  );
  try {
    const page = await context.newPage();
    await page.goto(address);
    await check(page);
  } finally {
    await context.close();
  }
  assert.deepEqual(problems, []);
}
