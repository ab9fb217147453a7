// Save my work, and Open: from one browser to another that has nothing.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { box, button, part } from "./person.mjs";
import {
  choose,
  click,
  editor,
  isServed,
  isWon,
  make,
  openFile,
  play,
  RULES,
  reload,
  save,
  says,
  settled,
  type,
} from "./play.mjs";

/** @typedef {import("playwright-core").Page} Page */

const PAIRS = "start a\n(a, a, 0) -> (b, b, 1)";

/** @param {Page} page @param {string} hasText */
function tells(page, hasText) {
  return page.getByRole("alert").filter({ hasText }).waitFor();
}

/** @param {Page} page */
async function openPanel(page) {
  await button(page, /^My work/).click();
  await settled(page);
}

test("a saved file takes the name, the moves and the rules to another computer, and replaces nothing there", async () => {
  let saved = "";
  await play("level=tree", async (page) => {
    await make(page, "0-1 0-2 1-3 2-4");
    await choose(page, "Level", "matching");
    await type(page, PAIRS);
    await button(page, "My work • not saved").click();
    await box(page, "Your name").fill("Zoë <b>");
    const path = await save(page, "Save my work");
    assert.match(path, /netknit-work-Zoë-b.toml$/);
    saved = readFileSync(path, "utf8");
    await reload(page);
    assert.ok(await button(page, "My work").isVisible());
  });
  await play("level=matching", async (page) => {
    await type(page, "start mine");
    await openFile(page, "work (2).toml", saved.replace("[moves]", '[moves]\npath = "meet-0-1"'));
    await tells(page, "the work of Zoë <b>. Its moves and rules win 2 levels. They do not win: Make it a path.");
    await tells(page, "It has replaced your rules for “Pair them off”.");
    await says(page, "Level", /Build a tree ✓.*Make it a path3/);
    assert.deepEqual([await box(page, RULES).inputValue(), await isWon(page)], [PAIRS, true]);
    await choose(page, "Earlier texts", { index: 1 });
    assert.equal(await box(page, RULES).inputValue(), "start mine");
    await choose(page, "Level", "tree");
    assert.ok(await isWon(page));
  });
});

test("a file that is dropped on the editor is opened, and one that is not ours changes nothing", () =>
  play("level=star", async (page) => {
    for (const [name, text, words] of [
      ["mine.net", PAIRS, "Opened mine.net"],
      ["essay.pdf", "%PDF", "not a file of netknit's"],
    ]) {
      const dataTransfer = await page.evaluateHandle(
        ([fileName, contents]) => {
          const dropped = new DataTransfer();
          dropped.items.add(new File([contents], fileName));
          return dropped;
        },
        [name, text],
      );
      await editor(page).dispatchEvent("drop", { dataTransfer });
      await tells(page, words);
      assert.equal(await box(page, RULES).inputValue(), PAIRS);
    }
  }));

test("wins that were stored without their moves stay, and the page says which to play again", () =>
  play("level=tree", async (page) => {
    await page.evaluate(() => localStorage.setItem("netknit.progress", '{"won": ["tree", "path"], "code": null}'));
    await reload(page);
    await make(page, "0-1 0-2 1-3 2-4");
    await openPanel(page);
    await says(page, "What the file holds", "Do them again to hand them in: Make it a path.");
    await says(page, "Level", "Make it a path ✓");
  }));

test("a download opens as the code that was typed, in its language, and is not run", { skip: isServed }, () =>
  play("level=node-loss", async (page) => {
    await type(page, "while True: pass");
    const file = readFileSync(await save(page, "Download"));
    await click(page, "Reset");
    await choose(page, "Language", "javascript");
    await openFile(page, "node (1).py", file);
    await tells(page, "Opened node (1).py");
    assert.deepEqual(
      [(await editor(page).innerText()).trim(), await box(page, "Language").inputValue()],
      ["while True: pass", "python"],
    );
    assert.deepEqual([await button(page, /: not checked$/).count(), await part(page, "Result").innerText()], [6, ""]);
  }),
);
