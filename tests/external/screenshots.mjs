// Draws the pictures of the pages in docs/figures again: `NETKNIT=target/release/netknit node tests/external/screenshots.mjs`.

import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { make, server } from "./play.mjs";
import { folder, netknit, open } from "./support.mjs";

/** @param {string} name */
const figure = (name) => ({ path: join(import.meta.dirname, "../../docs/figures", name) });

test("the playground", async () => {
  const link = "#protocol=2-slot&n=8&seed=1&view=messages&choices=step*13,open,next*2";
  await open(server.url + link, server.url, async (page) => {
    await page.getByText("Answer").first().waitFor();
    await page.waitForTimeout(1000);
    await page.screenshot(figure("playground.png"));
  });
});

test("a level", async () => {
  await open(`${server.url}#level=lost-update`, server.url, async (page) => {
    await make(page, "0-1 0-2 0-3 Introduce Introduce Introduce Offer Offer Offer");
    await page.waitForTimeout(1000);
    await page.screenshot(figure("level.png"));
  });
});

test("the replay page", async () => {
  netknit("run", "cross-edges", "-n", "24", "--seed", "3", "--html", "run.html");
  await open(pathToFileURL(join(folder, "run.html")).href, "file:", async (page) => {
    for (let presses = 0; presses < 22; presses++) await page.keyboard.press("n");
    await page.waitForTimeout(1000);
    await page.screenshot(figure("replay.png"));
  });
});

test("a failure of the lab", async () => {
  netknit(
    "lab",
    "repeats",
    "--html",
    "story.html",
    "--",
    "python3",
    join(import.meta.dirname, "../data/lab/first_answer.py"),
  );
  await open(pathToFileURL(join(folder, "story.html")).href, "file:", async (page) => {
    await page.waitForTimeout(1000);
    await page.screenshot(figure("lab.png"));
  });
});
