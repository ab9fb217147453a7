// Nothing that is typed is lost: not to Reset, to another text, to another tab or to a full storage.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { followAddress, goTo } from "../../../web/playground/state/places.js";
import { draftsOf, playIn, textOf } from "../../../web/playground/state/plays.js";
import * as texts from "../../../web/playground/state/texts.js";
import { progressIn } from "../../../web/playground/state/verdicts.js";
import { Store } from "../../../web/playground/store.js";
import { BUILTINS, opened } from "./fixtures.mjs";

/** @import { State } from "../../../web/playground/state/state.js" */

/** A browser's storage, with room for so many letters. @param {Record<string, string>} items */
function storageOf(items = {}, room = Infinity) {
  const storage = {
    room,
    get length() {
      return Object.keys(items).length;
    },
    key: (/** @type {number} */ place) => Object.keys(items)[place],
    getItem: (/** @type {string} */ key) => items[key] ?? null,
    removeItem: (/** @type {string} */ key) => void delete items[key],
    setItem(/** @type {string} */ key, /** @type {string} */ value) {
      const size = Object.values({ ...items, [key]: value }).join("").length;
      if (size > storage.room) throw new DOMException("", "QuotaExceededError");
      items[key] = value;
    },
    clear() {},
  };
  return storage;
}

/** A tab that hears of no other, as if it were asleep. @param {Storage} storage @param {string} place */
function tab(storage, place) {
  const store = new Store(() => storage);
  /** @param {State} state */
  const read = (state) => texts.storageRead(state, store.read(), store.fault);
  const self = {
    state: read(opened(place)),
    /** @param {(state: State) => State} change */
    make(change) {
      const next = change(self.state);
      store.write(self.state.kept, next.kept, 1);
      self.state = read(next);
    },
  };
  return self;
}

/** @param {State} state */
const earlier = (state) => texts.earlierTexts(state).map(({ text }) => text);

test("an edit of a built-in is a draft of its own, and no name is used twice", () => {
  let state = opened();
  for (const text of ["one", "two"]) state = texts.typed(texts.switchTo(state, BUILTINS[0]), text);
  state = texts.rename(texts.begin(state, { name: "level-star", text: "three" }), "my-tree");
  assert.deepEqual(draftsOf(state).map(Object.values), [
    ["my-tree", "one"],
    ["my-tree-2", "two"],
    ["my-tree-3", "three"],
  ]);
  assert.equal(textOf(goTo(state, "star")), "starter");
});

test("a text from a link is kept as it is left", () => {
  const linked = followAddress(opened(), "#protocol=ring&text=linked", 1);
  assert.deepEqual(draftsOf(texts.switchTo(linked, BUILTINS[1])), [{ name: "ring", text: "linked" }]);
});

test("Reset can be undone, even after more typing and another Reset", () => {
  const once = texts.reset(texts.typed(opened("star"), "my work"), 1);
  assert.deepEqual([textOf(once), textOf(texts.reset(once, 2))], ["starter", "my work"]);
  assert.deepEqual(earlier(texts.reset(texts.typed(once, "a slip"), 2)), ["a slip", "my work"]);
});

test("a text that one edit wipes out is kept, and one that is only changed is not", () => {
  const state = texts.typed(opened("star"), "start c\nfirst rule\nsecond rule");
  const edits = ["oops", "start c\nfirst rule\nsecond rules", "start c\nfirst rule"];
  assert.deepEqual(
    edits.map((text) => earlier(texts.edited(state, text, 1)).length),
    [1, 0, 0],
  );
});

test("a tab that has not seen another's text keeps that as an earlier one", () => {
  const storage = storageOf();
  const [one, other] = [tab(storage, "loss"), tab(storage, "overlap")];
  one.make((state) => texts.typed(state, "an hour of work"));
  other.make((state) => texts.typed(state, "code "));
  assert.deepEqual(earlier(tab(storage, "loss").state), ["an hour of work"]);
});

test("a draft that another tab deletes stays on this screen, with its latest text", () => {
  const state = texts.typed(texts.typed(opened(), "first"), "latest");
  const { isDraft, setup } = playIn(texts.storageRead(state, new Map(), null));
  assert.deepEqual([isDraft, setup.text], [false, "latest"]);
});

test("a draft is still that draft after a reload", () => {
  const { kept, plays } = texts.typed(opened(), "first");
  const reloaded = texts.storageRead({ ...opened(), plays }, kept, null);
  assert.deepEqual(draftsOf(texts.typed(reloaded, "second")), [{ name: "my-tree", text: "second" }]);
});

test("a full storage is known at once, loses nothing to a Reset, and takes the text once it has room", () => {
  const storage = storageOf({}, 40);
  const one = tab(storage, "star");
  one.make((state) => texts.typed(state, "my work"));
  one.make((state) => texts.reset(state, 1));
  assert.deepEqual([one.state.storageFault, textOf(tab(storage, "star").state)], ["full", "my work"]);
  storage.room = Infinity;
  one.make((state) => texts.typed(state, "more"));
  const fresh = tab(storage, "star").state;
  assert.deepEqual([one.state.storageFault, textOf(fresh), earlier(fresh)], [null, "more", ["my work"]]);
});

for (const [version, progress] of [
  [1, "unproved"],
  [2, "won"],
]) {
  test(`version ${version} of the storage opens whole, and can be changed`, () => {
    const items = JSON.parse(readFileSync(new URL(`../../data/storage-v${version}.json`, import.meta.url), "utf8"));
    const storage = storageOf({ ...items, "netknit.2.protocol.damaged": "{" });
    const one = tab(storage, "");
    assert.deepEqual(draftsOf(one.state), [{ name: "pairs", text: "start a\n" }]);
    assert.deepEqual(
      ["star", "loss"].map((place) => textOf(goTo(one.state, place))),
      ["start c\n", "// δ\n"],
    );
    assert.deepEqual(
      one.state.catalogue.levels.map((it) => progressIn(one.state, it)),
      [progress, progress, "open", "open"],
    );
    one.make((state) => texts.deleteDraft(texts.switchTo(state, draftsOf(state)[0])));
    assert.deepEqual(draftsOf(tab(storage, "").state), []);
  });
}
