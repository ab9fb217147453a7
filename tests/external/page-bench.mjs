// How soon the single file shows its first level, beside another build; and how long a Check in Python takes, beside a shell.
//
//   NETKNIT=target/release/netknit NETKNIT_PAGE=target/netknit.html OTHER_PAGE=old.html node tests/external/page-bench.mjs

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { check, choose, home, play, type } from "./play.mjs";
import { browser, netknit } from "./support.mjs";

const NODE = join(import.meta.dirname, "../data/lab/node.py");

/** Times two things in turn, and prints their medians. @param {string} name @param {number} rounds @param {(() => Promise<number>)[]} both */
async function compare(name, rounds, ...both) {
  /** @type {number[][]} */
  const times = [[], []];
  for (let round = 0; round < rounds; round++) for (const side of [0, 1]) times[side].push(await both[side]());
  const [ours, other] = times.map((all) => all.sort((a, b) => a - b)[rounds >> 1]);
  console.log(`${name}: ${ours.toFixed(0)} ms against ${other.toFixed(0)} ms, ratio ${(ours / other).toFixed(2)}`);
}

/** @param {() => unknown} work */
async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** The page's own clock, at the first frame that has the first level's advice. @param {string} address */
async function firstLevel(address) {
  const page = await browser.newPage();
  await page.addInitScript(() => {
    const look = () =>
      document.querySelector("footer")?.textContent?.includes("Click two nodes")
        ? performance.mark("shown")
        : requestAnimationFrame(look);
    look();
  });
  await page.goto(address);
  const time = await page.waitForFunction(() => performance.getEntriesByName("shown")[0]?.startTime);
  return time.jsonValue().finally(() => page.close());
}

test("the first level", { skip: !process.env.OTHER_PAGE }, () =>
  compare(
    "the first level",
    15,
    () => firstLevel(home),
    () => firstLevel(pathToFileURL(process.env.OTHER_PAGE ?? "").href),
  ),
);

test("a Check in Python", () =>
  play("level=node-handshake", async (page) => {
    await type(page, readFileSync(NODE, "utf8"));
    console.log(`the first Check, with the start of Python: ${(await timed(() => check(page))).toFixed(0)} ms`);
    for (const stage of ["handshake", "loss", "overlap"]) {
      await choose(page, "Level", `node-${stage}`);
      await compare(
        stage,
        5,
        () => timed(() => check(page)),
        () => timed(() => netknit("lab", stage, "--", "python3", NODE)),
      );
    }
  }));
