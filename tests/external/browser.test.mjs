// The replay page and the report in headless Chromium.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { LOST, REPEATED, RESENT } from "../../web/page/codes.js";
import { coversCircle, coversLine } from "../../web/page/label-layout.js";
import { box, button, instant, networkOn, node, part } from "./person.mjs";
import { folder, netknit, open } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */

/**
 * Looks inside the player's module, at what the page only draws.
 * @template T
 * @param {Page} page
 * @param {(player: typeof import("../../web/page/player.js").player) => T} look It runs in the page.
 * @returns {Promise<T>}
 */
function inside(page, look) {
  return page.evaluate(`import("#page/player.js").then(({ player }) => (${look})(player))`);
}

/** @param {number[][]} edges */
function edgeList(edges) {
  return edges.map(([u, v]) => `${u} ${v}\n`).join("");
}

/** @param {string} file @param {(page: Page) => Promise<void>} check */
function visit(file, check) {
  const address = pathToFileURL(join(folder, file)).href;
  return open(address, address, check);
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
    const isOutput = await inside(page, ({ timeline }) => timeline.states.map((_, u) => timeline.isOutput(u)));
    const edges = (await networkOn(page)).edges.filter((edge) => edge.every((u) => isOutput[u]));
    assert.equal(edgeList(edges), readFileSync(join(folder, "final.edges"), "utf8"));
    await page.keyboard.press("Home");
    assert.deepEqual((await networkOn(page)).edges, []);
    assert.ok(await page.evaluate(() => document.documentElement.scrollHeight <= innerHeight), "it fits the window");
  });
}

/** The step that the page shows. @param {Page} page */
async function step(page) {
  return Number((await part(page, "Position").innerText()).split(" ")[1].replaceAll(",", ""));
}

/** @param {Page} page @param {string} id */
function pixels(page, id) {
  return page.$eval(id, (canvas) => /** @type {HTMLCanvasElement} */ (canvas).toDataURL());
}

const SMALL = ["2-slot", "-n", "8", "--seed", "1"];

test("every button and every key moves as it says", () =>
  replay(SMALL, async (page) => {
    const effective = await inside(page, (player) => player.timeline.meetings.map((meeting) => meeting.step));
    /** @type {[string, string, number][]} */
    const moves = [
      ["Step", "ArrowRight", 1],
      ["Back", "ArrowLeft", 0],
      ["Next change", "n", effective[0]],
      ["Next change", "n", effective[1]],
      ["Last change", "p", effective[0]],
      ["End", "End", 43],
      ["Step", "ArrowRight", 43],
      ["Start", "Home", 0],
    ];
    await button(page, "More").click();
    for (const byKey of [false, true]) {
      for (const [name, key, expected] of moves) {
        await (byKey ? page.keyboard.press(key) : button(page, name).click());
        assert.equal(await step(page), expected, name);
      }
    }
    await page.getByRole("slider").fill("20");
    assert.equal(await step(page), 20);
    await page.keyboard.press("PageDown");
    assert.equal(await step(page), 23);
  }));

test("play, pause and speed work", () =>
  replay(["cross-edges", "-n", "60", "--seed", "1"], async (page) => {
    const speed = async () => parseFloat((await part(page, "Speed").innerText()).replace(",", ""));
    await button(page, "More").click();
    const before = await speed();
    await button(page, "Slower").click();
    assert.ok((await speed()) < before);
    await page.keyboard.press("+");
    assert.equal(await speed(), before);
    await button(page, "Play").click();
    await part(page, "Position")
      .getByText(/step \d\d/)
      .waitFor();
    await page.keyboard.press("Space");
    const paused = await step(page);
    await page.waitForTimeout(300);
    assert.deepEqual([await step(page), await button(page, "Play").count()], [paused, 1]);
    for (const key of ["i", ...Array(9).fill("+"), "Space"]) await page.keyboard.press(key);
    await part(page, "Position")
      .getByText(/step ([\d,]+) of \1$/)
      .waitFor();
    await button(page, "Play").waitFor();
  }));

test("all panels follow the step, and a link leads back to it", () =>
  replay(SMALL, async (page) => {
    const pictures = () => Promise.all(["#network", "#census", "#chart"].map((id) => pixels(page, id)));
    const before = await pictures();
    assert.equal(await page.locator("#rules .lit").count(), 0);
    await page.keyboard.press("n");
    assert.equal((await page.innerText("#rules .lit")).trim(), "(L0, F, 0) → (L1, O0, 1)");
    assert.match(await page.innerText("#legend"), /F: 6/);
    for (const [i, picture] of (await pictures()).entries()) assert.notEqual(picture, before[i]);

    await node(page, 6).click();
    await page.keyboard.press("n");
    assert.match(await page.innerText("#network-note"), /node 6 is O_0, joined to 2$/);
    const [address, linked] = [page.url(), await step(page)];
    await page.goto("about:blank");
    await page.goto(address);
    assert.deepEqual([await step(page), await page.innerText("#follow-label")], [linked, "Node 6"]);
    await page.keyboard.press("Escape");
    assert.equal(await page.innerText("#follow-label"), "Follow");
    await page.goto(address.replace(/#.*/, "#step=junk&node=99"));
    await part(page, "Position").getByText("step 0 of").waitFor();
  }));

test("the chart shows the handshakes that really overlapped", async () => {
  /** @type {number[]} */
  const overlaps = [];
  for (const flags of [["--in-flight", "1"], ["--jitter"]]) {
    await replay(["2-slot", "-n", "60", "--seed", "1", ...flags], async (page) => {
      const counts = await inside(page, (player) =>
        [...(player.timeline.traffic?.handshakes.values() ?? [])].map(
          (it) => 1 + (player.stage.views.chart?.overlapping(it).length ?? 0),
        ),
      );
      overlaps.push(Math.max(...counts));
    });
  }
  assert.ok(overlaps[0] === 1 && overlaps[1] > 2, String(overlaps));
  await replay([...SMALL, "--mode", "sequential"], async (page) =>
    assert.equal(await page.isVisible("#chart-panel"), false),
  );
});

test("the last frame is right for removed edges, hidden nodes, skips, schedules and large runs", async () => {
  writeFileSync(join(folder, "hidden.net"), "start a\noutput b\n(a, a, 0) -> (b, c, 1)\n(b, b, 0) -> (b, b, 1)");
  writeFileSync(join(folder, "pairs"), "0 1\n2 3\n1 2");
  const runs = [
    "global-star -n 30",
    "global-ring -n 30 --scheduler skip",
    "hidden.net -n 9",
    "2-slot -n 4 --schedule pairs",
    "2-slot -n 4 --max-steps 0",
    "cross-edges -n 500",
  ];
  for (const run of runs) await replay([...run.split(" "), "--seed", "1"]);
});

test("message by message, the edge exists before node 0 has heard", () =>
  replay([...SMALL, "--in-flight", "1"], async (page) => {
    for (const key of ["g", "3", "Enter", "m", "ArrowRight"]) await page.keyboard.press(key);
    assert.equal(await instant(page), "L_0 F F F F F F F | ");
    await page.keyboard.press("ArrowRight");
    assert.match(await part(page, "What is happening").innerText(), /switched the edge on. Node 0 has not heard yet/);
    await page.reload();
    assert.equal(await instant(page), "L_0 F O_0 F F F F F | 0-2");
    await page.keyboard.press("ArrowRight");
    assert.equal(await instant(page), "L_1 F O_0 F F F F F | 0-2");
  }));

test("the boxes go to a step and a node, and a node's history leads to its steps", () =>
  replay(SMALL, async (page) => {
    for (const key of ["o", "6", "Enter", "g", "9", "9", "Enter"]) await page.keyboard.press(key);
    assert.match(
      await box(page, "go to step").evaluate((it) => /** @type {HTMLInputElement} */ (it).validationMessage),
      /steps 0 to 43/,
    );
    await page.keyboard.press("Escape");
    assert.deepEqual(await part(page, "History of node 6").getByRole("listitem").allInnerTexts(), [
      "step 6 with 2: F → O0, edge on",
      "step 14 with 1: O0 → O1, edge on",
    ]);
    await button(page, "step 14").click();
    assert.equal(await step(page), 14);
  }));

test("a missed target marks its witness, and leads to the step behind it", () => {
  writeFileSync(join(folder, "fork"), "0 1\n2 3\n1 2\n1 3\n0 3");
  return replay("2-slot -n 4 --schedule fork --target line".split(" "), async (page) => {
    assert.match(await part(page, "Findings").innerText(), /node 1 has degree 3/);
    await button(page, /^See the cause/).click();
    assert.deepEqual([await step(page), await inside(page, (player) => player.stage.marks.witness)], [4, [1]]);
  });
});

test("a lossy run shows every message that was lost, repeated or sent again", () => {
  const flags = [...SMALL, "--loss", "0.2", "--duplicate", "0.2"];
  const { lost, duplicated, resent } = JSON.parse(netknit("run", ...flags, "--json")).execution;
  return replay(flags, async (page) => {
    const journeys = await inside(page, ({ timeline }) => timeline.traffic?.journeys ?? []);
    const begun = [REPEATED, RESENT].map((how) => journeys.filter((it) => it.beginning === how));
    const counts = [journeys.filter((it) => it.end === LOST), ...begun].map((it) => it.length);
    assert.deepEqual(counts, [lost, duplicated, resent]);
    assert.ok(await page.isVisible("#link-key"));
  });
});

test("the page of a failed compare opens at the first wrong step, however late", async () => {
  const runs = [
    ["2-slot -n 8 --seed 4 --without ordering", "A legal run, in another order"],
    ["cross-edges-strict -n 300 --seed 3 --without retries --loss 0.000005", "Not a run of the model"],
  ];
  /** @type {number[]} */
  const steps = [];
  for (const [run, ruling] of runs) {
    const { at } = JSON.parse(netknit("compare", ...run.split(" "), "--html", "wrong.html", "--json")).difference;
    steps.push(at.step);
    await visit("wrong.html", async (page) => {
      assert.equal(await step(page), at.step);
      assert.match(
        await part(page, "Findings").innerText(),
        new RegExp(`${ruling}: the actors leave the seed's run at step ${at.step}`),
      );
      assert.ok(
        (await inside(page, ({ stage }) => stage.views.chart?.visible.map((it) => it.step)))?.includes(at.step),
      );
    });
  }
  assert.ok(steps[1] > 20000, String(steps));
});

test("a window begins with the network that the run had then", async () => {
  const run = "run global-star -n 30 --seed 1".split(" ");
  netknit(...run, "--max-steps", "499", "--graph", "before.edges");
  netknit(...run, "--window", "500..600", "--html", "window.html");
  await visit("window.html", async (page) => {
    assert.equal(edgeList((await networkOn(page)).edges), readFileSync(join(folder, "before.edges"), "utf8"));
    assert.deepEqual(
      await inside(page, (player) => [...(player.timeline.traffic?.handshakes.keys() ?? [])]),
      Array.from({ length: 100 }, (_, i) => 500 + i),
    );
  });
});

test("a state keeps its colour across runs", async () => {
  /** @type {(string | undefined)[]} */
  const colours = [];
  for (const n of ["8", "12", "100"]) {
    await replay(["2-slot", "-n", n, "--seed", "1"], async (page) => {
      colours.push(
        await inside(page, (player) => player.timeline.run.states.find((state) => state.name === "O_2")?.colour),
      );
    });
  }
  assert.deepEqual(colours, Array(3).fill(colours[0] ?? "none"));
});

test("at projector size no id covers a state and no label its arrow, and on a phone the caption shows", () =>
  replay(["cross-edges", "-n", "50", "--seed", "1"], async (page) => {
    for (let i = 0; i < 40; i++) {
      await page.keyboard.press("n");
      const [network, chart] = await inside(page, ({ stage }) => [stage.network.labels, stage.views.chart?.labels]);
      assert.ok(network && network.labels.length > 35 && chart && chart.labels.length >= 4);
      assert.ok(!network.labels.some((label) => network.circles.some((circle) => coversCircle(label, circle))));
      assert.ok(!chart.labels.some((label) => chart.lines.some((line) => coversLine(label, line))));
    }
    await page.setViewportSize({ width: 844, height: 390 });
    const [network, caption, buttons] = await Promise.all(
      ["#network", "#caption", "#buttons"].map((id) => page.locator(id).boundingBox()),
    );
    assert.ok(
      network &&
        caption &&
        buttons &&
        network.y + network.height <= caption.y &&
        caption.y + caption.height <= buttons.y &&
        buttons.y < 390,
    );
  }));

test("a run past the stated size says what was left out", () => {
  writeFileSync(join(folder, "flicker.net"), "start a\n(a, a, 0) -> (a, a, 1)\n(a, a, 1) -> (a, a, 0)");
  return replay("flicker.net -n 20 --seed 1 --max-steps 310000".split(" "), async (page) => {
    assert.match(await part(page, "Findings").innerText(), /first 300000 effective steps/);
    await page.keyboard.press("End");
    await page.keyboard.press("ArrowLeft");
    assert.equal(await inside(page, (player) => player.timeline.applied), 300000);
    assert.match(await page.innerText("#chart-note"), /none to show/);
  });
});

test("names that hold markup show as text", () => {
  const [name, state] = [`<img src=x onerror=alert(1)>"'@@&amp;`, '</script><b>@@"x'];
  writeFileSync(join(folder, `${name}.net`), `start ${state}\n(${state}, ${state}, 0) -> (<!--, a, 1)`);
  return replay([`${name}.net`, "-n", "4"], async (page) => {
    await page.keyboard.press("n");
    assert.equal(await page.innerText("h1"), name);
    assert.ok((await page.title()).startsWith(name));
    for (const id of ["#rules", "#legend", "#caption"]) assert.ok((await page.innerText(id)).includes(state), id);
    assert.equal(await page.locator("img, b").count(), 0);
  });
});

test("a failure of the lab is told beside its message chart", () => {
  const node = join(import.meta.dirname, "../data/lab/first_answer.py");
  const { fault } = JSON.parse(netknit("lab", "repeats", "--json", "--html", "story.html", "--", "python3", node))
    .stages[0];
  return visit("story.html", async (page) => {
    await page.keyboard.press("Home");
    const told = [];
    for (let presses = 0; presses < 6; presses++) {
      await page.keyboard.press("ArrowRight");
      told.push((await part(page, "What is happening").innerText()).replaceAll(/\s+/g, " "));
    }
    for (const { gets, changes, sends } of fault.rows)
      assert.ok(
        told.some((caption) => [gets, ...changes, ...sends].every((part) => caption.includes(part))),
        `${gets} in ${told}`,
      );
    await page.keyboard.press("End");
    assert.match(await page.innerText("#network-note"), /^1 edge/);
  });
});

test("the report has every figure and the rulings that the docs state", async () => {
  const rulings = netknit("reproduce", "--out", "report")
    .split("\n\n")[0]
    .split("\n")
    .map((line) => line.split(/ {2,}/));
  const findings = readFileSync(new URL("../../docs/findings.md", import.meta.url), "utf8");
  for (const [ruling, claim] of rulings)
    assert.ok(findings.includes(`| ${claim} | **${ruling}** |`), `${claim}: ${ruling}`);
  await visit("report/index.html", async (page) => {
    assert.deepEqual(
      await page.locator("td.ruling").allInnerTexts(),
      rulings.map(([ruling]) => ruling),
    );
    const names = await page.$$eval("figure:has(svg)", (figures) => figures.map((figure) => figure.id));
    assert.equal(names.filter((name) => name.startsWith("fig")).length, 7);
    for (const name of names) {
      assert.match(readFileSync(join(folder, "report", `${name}.svg`), "utf8"), /^<svg/);
      assert.ok(readFileSync(join(folder, "report", `${name}.csv`), "utf8").split("\n").length > 10);
    }
  });
});
