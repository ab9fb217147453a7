// The one place where the state changes. After each change, the storage, the address, the screen and the questions
// to Rust are brought into line with it. All that they find out comes back as another change.

import { Clock } from "#page/controls.js";
import { Link } from "#page/link.js";
import { say } from "#page/paint.js";
import { bindAll } from "./controls.js";
import { answered, nextQuestion, tick, unanswered } from "./state/moves.js";
import { addressOf, followAddress } from "./state/places.js";
import { playIn } from "./state/plays.js";
import { FREE_PLAY, initial, isSame, SPEEDS, set } from "./state/state.js";
import { edited, storageRead } from "./state/texts.js";
import { searched, searchFailed } from "./state/verdicts.js";
import { Store } from "./store.js";
import { PageView } from "./view/view.js";

/** @import { Attempt, Code, Complaint, GivenFile, Judged, Language, Level, Opened, Opening, Position, Request, Saved, Setup, Trial, Verified, View, WholeProgram, Work } from "#page/wire.js" */
/** @import { Catalogue, Dispatch, NodeChecked, Play, Search, State } from "./state/state.js" */

/**
 * For each route of our Rust, its question and its answer.
 * @typedef {object} Routes
 * @property {[undefined, Opening]} start
 * @property {[undefined, Level[]]} levels
 * @property {[Request, View | Complaint]} view
 * @property {[Position, Saved | Complaint]} schedule
 * @property {[Position, Saved | Complaint]} replay
 * @property {[Setup, Verified]} verify
 * @property {[Attempt, Judged]} check
 * @property {[Code, WholeProgram]} program
 * @property {[GivenFile, Opened]} open
 * @property {[Work, Saved]} save
 */

/** @typedef {{show: (code: Code, mistake?: {line: number, message: string}) => void}} CodeEditor */

/**
 * What differs between the served page and the single file. Each function throws an error whose message is for the person.
 * @typedef {object} Host
 * @property {(route: keyof Routes, json: string, signal?: AbortSignal) => Promise<unknown>} ask
 * @property {Lab} [lab] Only the single file has one.
 */

/**
 * @typedef {object} Lab
 * @property {Language[]} languages
 * @property {(typed: (text: string) => void) => CodeEditor} editor
 * @property {(trial: Trial, code: Code, signal: AbortSignal) => Promise<NodeChecked>} tryNode
 */

/** Typing is sent off once it has paused for this many milliseconds. */
const TYPING_PAUSE = 150;
const LONGEST_VERIFY_SECONDS = 30;
const FRAMED =
  "This page stands inside another, which may block its downloads and its storage. To be safe, download this file and open it.";

/** @param {Host} host */
export async function start(host) {
  try {
    const { setup: first, builtins, starters } = await ask(host, "start", undefined);
    const levels = await ask(host, "levels", undefined);
    new App(host, {
      first,
      builtins,
      starters,
      levels,
      languages: host.lab?.languages ?? [],
      isSingleFile: host.lab !== undefined,
    }).open();
  } catch (error) {
    say("blocked", messageOf(error));
  }
}

/** @template {keyof Routes} R @param {Host} host @param {R} route @param {Routes[R][0]} question @param {AbortSignal} [signal] */
function ask(host, route, question, signal) {
  return /** @type {Promise<Routes[R][1]>} */ (host.ask(route, JSON.stringify(question) ?? "", signal));
}

/** @param {unknown} error */
function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

export class App {
  /** @param {Host} host @param {Catalogue} catalogue */
  constructor(host, catalogue) {
    this.host = host;
    this.store = new Store(() => localStorage);
    this.state = this.withStorage(initial(catalogue, playsIn(history.state)));
    /** @type {Dispatch} */
    this.dispatch = (change, ...args) => this.become(change(this.state, ...args), "push");
    this.view = new PageView(
      this.dispatch,
      host.lab?.editor((text) => this.dispatch(edited, text, Date.now())),
    );
    this.link = new Link();
    this.clock = new Clock(SPEEDS, this.state.speed);
    /** @type {Promise<void> | null} While questions about the run are being asked. */
    this.asking = null;
    /** @type {{search: Search, controller: AbortController} | null} */
    this.searching = null;
  }

  open() {
    bindAll(this);
    const arrive = () => followAddress(this.state, location.hash, Date.now(), playsIn(history.state)?.get(FREE_PLAY));
    window.addEventListener("popstate", () => this.become(arrive(), "replace"));
    // A tab that was asleep may have missed what the others wrote.
    for (const event of ["storage", "focus", "pageshow"]) window.addEventListener(event, () => this.refresh());
    window.addEventListener("beforeunload", (event) => this.store.holdsUnstoredText() && event.preventDefault());
    this.become(window.parent === window ? arrive() : set(arrive(), { notice: FRAMED }), "replace");
  }

  /** @param {State} state */
  withStorage(state) {
    return storageRead(state, this.store.read(), this.store.fault);
  }

  refresh() {
    this.state = this.withStorage(this.state);
    this.become(this.state, "replace");
  }

  /** @param {State} next @param {"push" | "replace"} address Whether another place gets an entry of its own in the browser's history. */
  become(next, address) {
    const before = this.state;
    this.state = next;
    if (next.kept !== before.kept) {
      const hasMetAnotherTab = this.store.write(before.kept, next.kept, Date.now());
      const notice = "Another tab had changed this text too. You can find its version under Earlier texts.";
      this.state = this.withStorage(hasMetAnotherTab ? set(next, { notice }) : next);
    }
    this.writeAddress(address === "push" && next.place !== before.place);
    this.view.draw(this.state, before);
    this.keepTime();
    this.keepSearching();
    if (nextQuestion(this.state)) this.asking ??= this.keepAsking();
  }

  /** The history keeps every play with the address, so they all outlive a reload. @param {boolean} isNewEntry */
  writeAddress(isNewEntry) {
    const [hash, entry] = [
      addressOf(this.state),
      new Map(this.state.plays).set(FREE_PLAY, playIn(this.state, FREE_PLAY)),
    ];
    const isAsWritten = hash === location.hash && isSame([...entry], [...(playsIn(history.state) ?? [])]);
    if (isNewEntry) this.link.push(hash, entry);
    else if (!this.state.isPlaying && (!isAsWritten || this.link.isBehind)) this.link.set(hash, entry);
  }

  /** A browser gives its clipboard only at the click itself, so this waits for no answer. */
  copyLink() {
    return Link.copy(addressOf(this.state));
  }

  keepTime() {
    const { clock, state } = this;
    clock.speed = state.speed;
    if (!state.isPlaying) clock.pause();
    else if (!clock.isPlaying)
      clock.play(async (moves) => {
        await this.asking;
        this.dispatch(tick, moves);
        await this.asking;
      });
  }

  /** Asks one question after another, until the state has none left. */
  async keepAsking() {
    for (let question = nextQuestion(this.state); question; question = nextQuestion(this.state)) {
      const { reply, intents } = this.state;
      if (reply && intents.length === 0 && reply.position.setup.text !== question.setup.text) {
        await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE));
        if (!isSame(question, nextQuestion(this.state))) continue;
      }
      const asked = question;
      await ask(this.host, "view", asked)
        .then(
          (answer) => this.dispatch(answered, asked, answer),
          (error) => this.dispatch(unanswered, asked, messageOf(error)),
        )
        .catch(reportError);
    }
    this.asking = null;
  }

  /** Starts the search that the state asks for, and cancels any other. */
  keepSearching() {
    const { search } = this.state;
    if (search === (this.searching?.search ?? null)) return;
    this.searching?.controller.abort();
    this.searching = search && { search, controller: new AbortController() };
    if (!search || !this.searching) return;
    this.answerTo(search, this.searching.controller.signal).then(
      (answer) => this.dispatch(searched, search, answer),
      (error) => this.dispatch(searchFailed, search, messageOf(error)),
    );
  }

  /** @param {Search} search @param {AbortSignal} signal @returns {Promise<Verified | Judged | NodeChecked>} */
  async answerTo(search, signal) {
    const { host } = this;
    if ("check" in search) return ask(host, "check", { level: search.check.file, text: search.text }, signal);
    if ("trials" in search) {
      if (!host.lab) throw new Error("This page cannot run a node. Use netknit lab.");
      return host.lab.tryNode(search.trials[0], search.code, signal);
    }
    const timeUp = AbortSignal.timeout(1000 * LONGEST_VERIFY_SECONDS);
    try {
      return await ask(host, "verify", search.verify, AbortSignal.any([signal, timeUp]));
    } catch (error) {
      if (!timeUp.aborted) throw error;
      return {
        verdict: "undecided",
        text: `the search was stopped after ${LONGEST_VERIFY_SECONDS} s. Use a smaller n`,
      };
    }
  }

  /** @template {keyof Routes} R @param {R} route @param {Routes[R][0]} question */
  ask(route, question) {
    return ask(this.host, route, question);
  }

  /** Tells the person if it fails. @param {() => Promise<void>} errand */
  attempt(errand) {
    return errand().catch((error) => this.dispatch(set, { notice: messageOf(error) }));
  }
}

/** An entry of the browser's history has none if this page did not write it. @param {unknown} entry @returns {Map<string, Play> | undefined} */
function playsIn(entry) {
  return entry instanceof Map ? entry : undefined;
}
