// A seeded random walk through the single file that NETKNIT_PAGE names, in two tabs. WALK_SEED and WALK_STEPS give another.
//
// After each action, both tabs must have every text that was typed, show no verdict but the program's own, have drawn
// each picture in view, and answer. `open` fails the walk if the console is not clean.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { box, button, networkOn, part } from "./person.mjs";
import {
  askRust,
  check,
  choose,
  click,
  editor,
  isWon,
  play,
  press,
  RULES,
  reload,
  save,
  secondTab,
  settled,
  type,
} from "./play.mjs";
import { folder, netknit } from "./support.mjs";

/** @typedef {import("playwright-core").Page} Page */
/** @import { Judged, Level, Position, View } from "../../web/page/wire.js" */

const [SEED, STEPS] = [Number(process.env.WALK_SEED ?? 1), Number(process.env.WALK_STEPS ?? 300)];
const PLACES = ["tree", "lost-answer", "half-step", "matching", "star", "node-handshake", "node-repeats"];
/** Each button that changes no text and opens no window of the browser's. */
const HARMLESS =
  /^(Node \d+:.*|Deliver|Drop|Repeat|Time out|Start|Back|Step|Forward|Next (change|event|pair|level)|Hint|More|My work.*|Messages|Levels|Free play|Kill it now|Crash it|Step through it|Verify|Load the counterexample|Earlier choices|Arrange|Light or dark)$/;
const KEYS = ["ArrowRight", "ArrowLeft", "Home", "End", "Escape", "n", "m", "?", "z", "x", "c", "k", "Delete"];
const RULE_TEXTS = [
  "start a\n(a, a, 0) -> (b, b, 1)",
  "start c\n(c, c, 0) -> (c, p, 1)\n(p, p, 1) -> (p, p, 0)\n(c, p, 0) -> (c, p, 1)",
  "start a\n(a, a, 7) ->",
];
const PRINTING = "console.log = console.info = console.debug = console.dir = console.error;\n";
const RIGHT_NODE = PRINTING + readFileSync(join(import.meta.dirname, "../data/lab/node.js"), "utf8");
/** Each is a whole program, so a download adds nothing to it. */
const NODE_TEXTS = [
  RIGHT_NODE,
  RIGHT_NODE.replace("message.state, null]", "event.state, null]"),
  `let = ;${RIGHT_NODE}`,
];

/** @type {Level[]} */
const levels = await askRust("levels");
let random = SEED;

/** Draws with the generator of Park and Miller. @template T @param {T[]} items */
function oneOf(items) {
  random = (random * 48_271) % 2_147_483_647;
  return items[random % items.length];
}

/** @param {Page} page */
async function levelOn(page) {
  const name = (await box(page, "Level").isVisible()) && (await box(page, "Level").inputValue());
  return levels.find((level) => level.name === name);
}

/** Which text the editor holds, if it is open. All levels of the node share one. @param {Page} page */
async function documentOn(page) {
  if (!(await editor(page).isVisible())) return undefined;
  const level = await levelOn(page);
  if (!level) return `draft ${await box(page, "The protocol's name").inputValue()}`;
  return level.task.kind === "node" ? "node" : level.name;
}

/** The editor for code draws only the lines in view, so its text is read from a download. @param {Page} page */
async function textOn(page) {
  if (await box(page, RULES).isVisible()) return box(page, RULES).inputValue();
  return readFileSync(await save(page, "Download"), "utf8");
}

/** What each text was last made to be. @type {Map<string, string>} */
const written = new Map();
/** @type {Map<string, boolean>} */
const passes = new Map();

/** Whether the program itself finds the level won by this text. @param {Level} level @param {string} text */
async function wins({ task, file }, text) {
  if (task.kind !== "node") return /** @type {Judged} */ (await askRust("check", { level: file, text })).isWon;
  const key = task.stage + text.replace(/\n\/\/ edit \d+$/, "");
  writeFileSync(join(folder, "walk.js"), text);
  if (!passes.has(key)) passes.set(key, netknit("lab", task.stage, "--", "node", "walk.js").includes(": passed."));
  return passes.get(key);
}

/** The run that a tab would come back to after a reload, as the program plays it. @param {Page} page @param {Level | undefined} level */
async function runOf(page, level) {
  /** @type {Position | undefined} */
  const position = await page.evaluate((place) => history.state.get(place), level?.name ?? "");
  return (
    position && /** @type {Partial<View>} */ (await askRust("view", { ...position, level: level?.file, move: "stay" }))
  );
}

/** @param {Page} page */
async function assertIsTrue(page) {
  await settled(page);
  const [level, document] = [await levelOn(page), await documentOn(page)];
  const text = written.get(document ?? "");
  if (text !== undefined) assert.equal(await textOn(page), text, "no text is lost");

  if (level && level.task.kind !== "play") {
    const isLost = /^Not won/.test((await part(page, "Result").textContent()) ?? "");
    if (isLost || (await isWon(page)))
      assert.equal(await wins(level, await textOn(page)), !isLost, "the verdict is true");
  } else {
    const { run, isWon: hasWon, status } = (await runOf(page, level)) ?? {};
    assert.equal(await isWon(page), hasWon ?? false, "the verdict is true");
    if (run?.ending)
      assert.deepEqual(
        (await networkOn(page)).states,
        run.ending.states.map((it) => run.states[it].name),
      );
    if (!level) assert.equal(await part(page, "Digest").textContent(), status ? `digest ${status.digest}` : "");
  }

  const blank = await page.getByRole("img").evaluateAll((pictures) =>
    pictures.flatMap((it) => {
      if (!(it instanceof HTMLCanvasElement) || it.clientWidth === 0) return [];
      const fits = it.width === Math.round(it.clientWidth * devicePixelRatio);
      const copy = new OffscreenCanvas(it.width, it.height).getContext("2d");
      copy?.drawImage(it, 0, 0);
      return fits && copy?.getImageData(0, 0, it.width, it.height).data.some(Boolean) ? [] : [it.ariaLabel];
    }),
  );
  assert.deepEqual(blank, [], "every picture is drawn");
  await button(page, level ? "Free play" : "Levels").click({ trial: true });
}

/** The other tab, the address and a canvas may each be a moment behind. What is still false after that is a fault. @param {Page} page */
async function assertComesTrue(page) {
  for (let tries = 0; ; tries++) {
    try {
      return await assertIsTrue(page);
    } catch (error) {
      if (tries === 8) throw error;
      await pause(200);
    }
  }
}

/** Each does something if it can, and returns what. @type {Record<string, (page: Page, step: number) => Promise<unknown>>} */
const ACTIONS = {
  async click(page) {
    const target = oneOf(await page.getByRole("button", { name: HARMLESS, disabled: false }).all());
    const name = (await target.getAttribute("aria-label")) ?? (await target.innerText());
    // A message may lie on a node, or a zoom have taken it out of view. The keyboard still reaches it.
    await (name.startsWith("Node") ? target.press("Enter") : target.click({ clickCount: oneOf([1, 1, 1, 2]) }));
    return name;
  },
  async key(page) {
    const key = oneOf(KEYS);
    await button(page, /^(Levels|Free play)$/).focus();
    await press(page, key);
    return key;
  },
  async edit(page, step) {
    if (!(await levelOn(page)) && !(await editor(page).isVisible())) await click(page, "Edit rules");
    if (!(await editor(page).isVisible())) return;
    const text =
      (await documentOn(page)) === "node"
        ? `${oneOf(NODE_TEXTS)}\n// edit ${step}`
        : `${oneOf(RULE_TEXTS)}\n# edit ${step}`;
    await type(page, text);
    return written.set((await documentOn(page)) ?? "", text).size;
  },
  async reset(page) {
    if (!(await page.getByRole("button", { name: "Reset", exact: true, disabled: false }).isVisible())) return;
    await click(page, "Reset");
    await reload(page);
    return click(page, "Undo Reset").then(() => "undone");
  },
  check: async (page) => (await button(page, "Check").isVisible()) && check(page),
  async place(page) {
    if (!(await levelOn(page))) await click(page, "Levels");
    const place = oneOf(PLACES);
    return choose(page, "Level", place).then(() => place);
  },
  reload,
  async back(page) {
    await page.goBack();
    if (page.url() === "about:blank") await page.goForward();
  },
};
const WEIGHTS = { click: 9, key: 3, edit: 3, check: 3, place: 2, reset: 1, reload: 1, back: 1 };

test(`${STEPS} random actions in two tabs, from seed ${SEED}`, () =>
  play("protocol=2-slot&n=5", async (first) => {
    const tabs = [first, await secondTab(first, "level=node-loss")];
    await choose(tabs[1], "Language", "javascript");
    const names = Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name));
    const log = [];
    for (let step = 0; step < STEPS; step++) {
      const [tab, name] = [oneOf([0, 1]), oneOf(names)];
      try {
        await tabs[tab].bringToFront();
        log.push(`${step}: tab ${tab}, ${name}: ${await ACTIONS[name](tabs[tab], step)}`);
        for (const page of tabs) await assertComesTrue(page);
      } catch (cause) {
        throw new Error(`step ${step}, ${name}, after\n${log.slice(-15).join("\n")}\n${cause}`);
      }
    }
    assert.ok(written.size >= 3 && log.some((line) => line.endsWith("check: true")), "the walk has typed, and won");

    const later = await secondTab(first, "free");
    await click(later, "Edit rules");
    for (const [document, text] of written) {
      const [draft, level] = [/^draft (.*)/.exec(document)?.[1], document === "node" ? "node-loss" : document];
      if (Boolean(draft) === Boolean(await levelOn(later))) await click(later, draft ? "Free play" : "Levels");
      await (draft ? choose(later, "Protocol", { label: draft }) : choose(later, "Level", level));
      assert.equal(await textOn(later), text, document);
    }
  }));
