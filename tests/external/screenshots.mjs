// Draws the pictures of the pages in docs/figures again:
// `NETKNIT=target/release/netknit NETKNIT_PAGE=target/netknit.html node tests/external/screenshots.mjs`.

import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { button } from "./person.mjs";
import { click, isServed, make, play, server, type } from "./play.mjs";
import { folder, netknit, open } from "./support.mjs";

/** A beginner's first attempt, which gives no answer away. */
const FIRST_ATTEMPT = `def handle(event):
    message = event["message"]
    print("I am node", event["me"])
    if message["type"] == "introduce":
        hello = {"type": "hello",
                 "step": message["step"]}
        return {"send": [{"to": message["partner"],
                          "message": hello}]}
    done = {"type": "done", "step": message["step"]}
    return {"memory": {"greeted": event["from"]},
            "send": [{"to": "observer",
                      "message": done}]}
`;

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

test("the workbench", { skip: isServed }, () =>
  play("level=node-handshake", async (page) => {
    await type(page, FIRST_ATTEMPT);
    await click(page, "Check all");
    await button(page, "restart: failed").waitFor({ timeout: 120_000 });
    await click(page, "Forward", "Forward");
    await page.screenshot(figure("workbench.png"));
  }),
);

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
    await page.keyboard.press("End");
    await page.waitForTimeout(1000);
    await page.screenshot(figure("lab.png"));
  });
});
