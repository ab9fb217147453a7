// The lab in the single file: an editor for the student's node, and its Check. `web/build` bundles it with its libraries.

import { javascript } from "@codemirror/lang-javascript";
import { syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { classHighlighter } from "@lezer/highlight";
import { parse } from "acorn";
import { basicSetup, EditorView } from "codemirror";
import { element, say } from "#page/paint.js";

/** @import { LabHost } from "../playground/types.js" */

/** What a check comes to. `line` is where the code went wrong, if it did. @typedef {{passed?: boolean, text: string, page?: string | null, line?: number}} Checked */

/** As long as `netknit lab` waits for a reply. */
const PATIENCE_SECONDS = 5;

/** @param {LabHost} host */
globalThis.mountNodeLab = ({ code, keep, wasm, download }) => {
  const editor = new EditorView({
    doc: code,
    parent: element("code", HTMLElement),
    extensions: [
      basicSetup,
      javascript(),
      lintGutter(),
      EditorView.lineWrapping,
      syntaxHighlighting(classHighlighter),
      EditorView.contentAttributes.of({ "aria-label": "Your node, in JavaScript" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && keep(state.doc.toString())),
    ],
  });
  const picture = element("picture", HTMLDialogElement);
  element("save-node", HTMLElement).addEventListener("click", () => download("node.js", editor.state.doc.toString()));
  element("show-picture", HTMLElement).addEventListener("click", () => picture.showModal());
  return {
    /** @param {string} stage @param {AbortSignal} signal */
    async check(stage, signal) {
      show(editor, { text: "Checking…" });
      const code = editor.state.doc.toString();
      const checked = syntaxError(code) ?? (await runInWorker(code, stage, await wasm(), signal));
      show(editor, checked);
      return { isWon: checked.passed ?? false };
    },
  };
};

/** @param {EditorView} editor @param {Checked} checked */
function show(editor, { text, page, line }) {
  say("report", text);
  const { doc } = editor.state;
  const spot = line && line <= doc.lines ? doc.line(line) : null;
  editor.dispatch(
    setDiagnostics(editor.state, spot ? [{ from: spot.from, to: spot.to, severity: "error", message: text }] : []),
  );
  if (spot) editor.dispatch({ effects: EditorView.scrollIntoView(spot.from, { y: "center" }) });
  element("show-picture", HTMLElement).hidden = !page;
  if (!page) return;
  element("story", HTMLIFrameElement).srcdoc = page;
  if (!spot) element("picture", HTMLDialogElement).showModal();
}

/** @param {string} code @returns {Checked | undefined} */
function syntaxError(code) {
  try {
    parse(code, { ecmaVersion: "latest" });
  } catch (error) {
    const { message, loc } = /** @type {SyntaxError & {loc: {line: number}}} */ (error);
    return { text: `Line ${loc.line}: ${message.replace(/ \(\d+:\d+\)$/, "")}`, line: loc.line };
  }
}

/**
 * A Worker from a data: address belongs to no site, so it has no storage. The page's policy denies it the network.
 * @param {string} code
 * @param {string} stage
 * @param {ArrayBuffer} wasm
 * @param {AbortSignal} signal
 * @returns {Promise<Checked>}
 */
async function runInWorker(code, stage, wasm, signal) {
  // The code begins on the first line, so that a traceback has the editor's line numbers.
  const program = `globalThis.program = (process, console, require) => {${code.replace(/^#!/, "//")}\n};`;
  const script = `${program}\n${element("lab-worker", HTMLScriptElement).text}\n//# sourceURL=node.js`;
  const worker = new Worker(`data:text/javascript;charset=utf-8,${encodeURIComponent(script.toWellFormed())}`);
  // The lab reports through a port that the student's code does not hold, so a stray postMessage is not taken for a verdict.
  const { port1: reports, port2 } = new MessageChannel();
  let timer = 0;
  /** @type {Checked} */
  const checked = await new Promise((resolve) => {
    const wait = () => {
      const text = `${stage}: FAILED. The program gave no reply within ${PATIENCE_SECONDS} seconds. Look for an endless loop.`;
      clearTimeout(timer);
      timer = window.setTimeout(() => resolve({ text }), 1000 * PATIENCE_SECONDS);
    };
    reports.onmessage = ({ data }) => (data === "alive" ? wait() : resolve(data));
    worker.onerror = ({ message }) => resolve({ text: `The check broke down: ${message}` });
    signal.addEventListener("abort", () => resolve({ text: "Cancelled." }));
    worker.postMessage({ wasm, stage }, [port2]);
  });
  clearTimeout(timer);
  worker.terminate();
  reports.close();
  return checked;
}
