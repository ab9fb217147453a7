// The single file that NETKNIT_PAGE names, against the program.

import assert from "node:assert/strict";
import { test } from "node:test";
import { askRust, home, play, says } from "./play.mjs";
import { netknit } from "./support.mjs";

/** @param {string} protocol @param {number} steps */
function digestOfRun(protocol, steps) {
  return JSON.parse(netknit("run", protocol, "-n", "12", "--seed", "1", "--max-steps", `${steps}`, "--json")).digest;
}

test("every built-in has the digest of run", () =>
  play("", async (page) => {
    /** @type {import("../../web/page/wire.js").Opening} */
    const { builtins } = await askRust("start");
    const names = builtins.map(({ name }) => name);
    assert.ok(home.startsWith("file:") && names.length >= 18);
    for (const name of names) {
      await page.goto("about:blank");
      await page.goto(`${home}#protocol=${name}&n=12&seed=1&choices=step*400`);
      await says(page, "Digest", digestOfRun(name, 400));
    }
  }));
