// All of a student's work as one thing: what Save my work writes, and what opening a file does to the page.

import { codeKey, LANGUAGE_NAMES, LANGUAGES, protocolKey, textAt, versionKey, versionsOf, wonKey } from "./kept.js";
import { goTo } from "./places.js";
import { draftsOf, freeName } from "./plays.js";
import { FREE_PLAY, levelOf } from "./state.js";
import { begin, replaceAt } from "./texts.js";
import { chooseLanguage, countingLanguage, passersOf } from "./workbench.js";

/** @import { Level, Opened, Work } from "#page/wire.js" */
/** @import { State } from "./state.js" */

const WHY = "before you opened a file";
const FROM_A_FILE = ", from a saved file";
const OF_A_DRAFT = "protocol ";

/** @param {State} state @returns {Work} */
export function workOf(state) {
  const { kept, catalogue } = state;
  /** @type {Work} */
  const work = {
    student: textAt(kept, "student") ?? "",
    language: null,
    moves: {},
    rules: {},
    code: {},
    protocols: {},
    earlier: [],
  };
  for (const { name, task } of catalogue.levels) {
    const winner = textAt(kept, wonKey(name));
    if (task.kind === "play" && winner !== undefined) work.moves[name] = winner;
    const text = task.kind === "rules" ? textAt(kept, protocolKey(task.setup.name)) : undefined;
    if (text === undefined) continue;
    work.rules[name] = text;
    if (winner !== undefined && winner !== text)
      work.earlier.push({ of: name, why: "that won this level", text: winner });
  }
  for (const language of LANGUAGES) {
    const text = textAt(kept, codeKey(language));
    if (text === undefined) continue;
    work.code[language] = text;
    work.earlier.push(
      ...passersOf(state, language).flatMap((it) => (it.text === text ? [] : [{ of: language, ...it }])),
    );
  }
  for (const [of, key] of keysOfTexts(state))
    work.earlier.push(...versionsOf(kept, key).map(({ why, text }) => ({ of, why, text })));
  for (const { name } of draftsOf(state))
    work.earlier.push(
      ...versionsOf(kept, protocolKey(name)).map(({ why, text }) => ({ of: OF_A_DRAFT + name, why, text })),
    );
  work.language = countingLanguage(state) ?? null;
  work.protocols = Object.fromEntries(draftsOf(state).map(({ name, text }) => [name, text]));
  return work;
}

/** Where the text of each level and each language is kept. @param {State} state @returns {Map<string, string>} */
function keysOfTexts({ catalogue }) {
  const keys = new Map(LANGUAGES.map((language) => [String(language), codeKey(language)]));
  for (const { name, task } of catalogue.levels)
    if (task.kind === "rules") keys.set(name, protocolKey(task.setup.name));
  return keys;
}

/** A short text that changes whenever the work does. It is the hash FNV-1a. @param {Work} work */
function fingerprint(work) {
  let hash = 0x811c9dc5;
  for (const letter of JSON.stringify(work)) hash = Math.imul(hash ^ (letter.codePointAt(0) ?? 0), 0x01000193);
  return String(hash >>> 0);
}

/** Whether there is work that no saved file has. @param {State} state */
export function hasUnsavedWork(state) {
  const work = workOf(state);
  const hasWork = [work.moves, work.rules, work.code, work.protocols].some((part) => Object.keys(part).length > 0);
  return hasWork && fingerprint(work) !== state.kept.get("saved");
}

/** @param {State} state @param {Work} work What the file holds. @returns {State} */
export function workSaved(state, work) {
  return { ...state, kept: new Map(state.kept).set("saved", fingerprint(work)) };
}

/** @param {State} state @param {string} student @returns {State} */
export function nameStudent(state, student) {
  return { ...state, kept: new Map(state.kept).set("student", student) };
}

/** Each text that a file replaces becomes an earlier text, and no win is taken away. @param {State} state @param {string} fileName @param {Opened} opened @param {number} time @returns {State} */
export function fileOpened(state, fileName, opened, time) {
  if (opened.kind === "refused") return { ...state, notice: `${opened.why}.` };
  if (opened.kind === "work") return workOpened(state, opened.work, opened.won, time);
  const notice = `Opened ${fileName}. Any text that it replaced is under Earlier texts.`;
  const [here, { levels, languages }] = [levelOf(state), state.catalogue];
  if (opened.kind === "code") {
    const { language, text } = opened;
    const level = here?.task.kind === "node" ? here : levels.find(({ task }) => task.kind === "node");
    if (!level || !languages.includes(language))
      return { ...state, notice: `This page has no editor for ${fileName}. Check it with netknit lab.` };
    return {
      ...goTo(chooseLanguage(replaceAt(state, codeKey(language), text, WHY, time), language), level.name),
      notice,
    };
  }
  /** @param {Level} level */
  const hasItsName = ({ name, task }) => task.kind === "rules" && [name, task.setup.name].includes(opened.name);
  const level = here && (levels.find(hasItsName) ?? here);
  if (level?.task.kind !== "rules") return { ...begin(goTo(state, FREE_PLAY), opened), showsEditor: true };
  return { ...goTo(replaceAt(state, protocolKey(level.task.setup.name), opened.text, WHY, time), level.name), notice };
}

/** @param {State} before @param {Work} work @param {string[]} won The levels that Rust finds it to win. @param {number} time @returns {State} */
function workOpened(before, work, won, time) {
  const { levels } = before.catalogue;
  const [keys, owner] = [keysOfTexts(before), textAt(before.kept, "student")?.trim()];
  if (owner && work.student.trim() && owner.toLowerCase() !== work.student.trim().toLowerCase()) {
    const cure = "Open it in a private window. If it is yours, first give the same name under My work.";
    return {
      ...before,
      notice: `That is the work of ${work.student}, and would be mixed with that of ${owner}. ${cure}`,
    };
  }
  let state = before;
  for (const [of, text] of [...Object.entries(work.rules), ...Object.entries(work.code)])
    state = keys.has(of)
      ? replaceAt(state, keys.get(of) ?? "", text, WHY, time)
      : withDraft(state, `level-${of}`, text);
  for (const [name, text] of Object.entries(work.protocols)) state = withDraft(state, name, text);

  const kept = new Map(state.kept);
  work.earlier.forEach(({ of, why, text }, place) => {
    const key = of.startsWith(OF_A_DRAFT) ? protocolKey(of.slice(OF_A_DRAFT.length)) : (keys.get(of) ?? "");
    const source = why.endsWith(FROM_A_FILE) ? "" : FROM_A_FILE;
    const version = { key, text, why: why + source, time: time - place - 1 };
    if (version.key && !versionsOf(kept, version.key).some((it) => it.text === text))
      kept.set(versionKey(version), version);
  });
  for (const name of won) {
    const [key, winner] = [keys.get(name), textAt(kept, wonKey(name))];
    // The text that won here before is in no other place, if it had been edited since.
    const version = key && winner !== undefined && { key, text: winner, why: "that won this level", time: time + 1 };
    if (version && version.text !== work.rules[name]) kept.set(versionKey(version), version);
    kept.set(wonKey(name), key ? work.rules[name] : work.moves[name]);
  }
  if (work.student) kept.set("student", work.student);
  if (work.language) kept.set("language", work.language);
  const notice = tellOfOpening(work, won, levels) + tellOfChanges(before, { ...state, kept });
  // A level that has not been begun here opens on the moves that won it.
  const plays = new Map([...state.plays].filter(([place, { choices }]) => choices !== "" || !won.includes(place)));
  state = { ...state, kept, plays, search: null, notice };
  return hasUnsavedWork(before) ? state : workSaved(state, workOf(state));
}

/** @param {State} state @param {string} name @param {string} text @returns {State} */
function withDraft(state, name, text) {
  if (draftsOf(state).some((draft) => draft.name.startsWith(name) && draft.text === text)) return state;
  return { ...state, kept: new Map(state.kept).set(protocolKey(freeName(state, name)), text) };
}

/** @param {Work} work @param {string[]} won @param {Level[]} levels */
function tellOfOpening({ student, moves, rules, code }, won, levels) {
  const claimed = [...Object.keys(moves), ...Object.keys(rules)];
  const unknown = claimed.filter((name) => !levels.some((level) => level.name === name));
  const unwon = levels.filter(({ name }) => claimed.includes(name) && !won.includes(name)).map(({ title }) => title);
  const sentences = [
    `Opened the work${student ? ` of ${student}` : ""}. Its moves and rules win ${won.length} level${won.length === 1 ? "" : "s"}.`,
    unwon.length > 0 && `They do not win: ${unwon.join("; ")}.`,
    unknown.length > 0 && `This page has no level ${unknown.join(", ")}, so keep that file.`,
    Object.keys(code).length > 0 && "Its code has not been run. In a level of the node, press Check all.",
  ];
  return sentences.filter(Boolean).join(" ");
}

/** What a work file has done to the work that was here. @param {State} before @param {State} after */
function tellOfChanges(before, after) {
  const replaced = [...keysOfTexts(before)].filter(
    ([, key]) => ![undefined, after.kept.get(key)].includes(before.kept.get(key)),
  );
  const names = replaced.map(([of]) => {
    const language = LANGUAGES.find((it) => it === of);
    return language
      ? `your ${LANGUAGE_NAMES[language]} node`
      : `your rules for “${before.catalogue.levels.find(({ name }) => name === of)?.title}”`;
  });
  const [counted, counts] = [countingLanguage(before), countingLanguage(after)];
  return [
    names.length > 0
      ? ` It has replaced ${names.join(" and ")}. What you had is under Earlier texts, wherever that text is edited.`
      : "",
    counted && counts && counted !== counts ? ` The node that counts is now the ${LANGUAGE_NAMES[counts]} one.` : "",
  ].join("");
}
