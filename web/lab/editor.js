// The editor for a student's node. It holds no text of its own: it shows what it is given, and reports what is typed.

import { indentWithTab } from "@codemirror/commands";
import { javascript } from "@codemirror/lang-javascript";
import { python } from "@codemirror/lang-python";
import { indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState, Transaction } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import { element } from "#page/paint.js";
import { LANGUAGE_NAMES } from "../playground/state/kept.js";

/** @import { Code } from "#page/wire.js" */
/** @import { CodeEditor } from "../playground/app.js" */

const GRAMMARS = { python: [python(), indentUnit.of("    ")], javascript: [javascript(), indentUnit.of("  ")] };

/** @param {(text: string) => void} typed @returns {CodeEditor} */
export function codeEditor(typed) {
  const editor = new EditorView({ parent: element("code", HTMLElement) });
  const shown = { language: "", mistake: "" };
  return {
    show(code, mistake) {
      // Undo must not bring one language's text into the other's.
      if (code.language !== shown.language) editor.setState(stateOf(code, typed));
      replaceText(editor, code.text);
      if (shown.mistake !== (JSON.stringify(mistake) ?? "")) markLine(editor, mistake);
      [shown.language, shown.mistake] = [code.language, JSON.stringify(mistake) ?? ""];
    },
  };
}

/** @param {Code} code @param {(text: string) => void} typed */
function stateOf({ language, text }, typed) {
  const label = `Your node, in ${LANGUAGE_NAMES[language]}. Escape and then Tab leaves it`;
  return EditorState.create({
    doc: text,
    extensions: [
      basicSetup,
      keymap.of([indentWithTab]),
      GRAMMARS[language],
      lintGutter(),
      EditorView.lineWrapping,
      syntaxHighlighting(classHighlighter),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (docChanged && !transactions.some((it) => it.annotation(Transaction.remote))) typed(state.doc.toString());
      }),
    ],
  });
}

/** Replaces only the part that differs, so that the caret stays where it is while another tab types. @param {EditorView} editor @param {string} given */
function replaceText(editor, given) {
  const [shown, text] = [editor.state.doc.toString(), given.replace(/\r\n?/g, "\n")];
  if (shown === text) return;
  const shorter = Math.min(shown.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && shown[head] === text[head]) head++;
  while (head + tail < shorter && shown.at(-1 - tail) === text.at(-1 - tail)) tail++;
  editor.dispatch({
    changes: { from: head, to: shown.length - tail, insert: text.slice(head, text.length - tail) },
    annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)],
  });
}

/** @param {EditorView} editor @param {{line: number, message: string}} [mistake] */
function markLine(editor, mistake) {
  const { state } = editor;
  if (!mistake || mistake.line < 1 || mistake.line > state.doc.lines) return editor.dispatch(setDiagnostics(state, []));
  const { from, to } = state.doc.line(mistake.line);
  editor.dispatch(setDiagnostics(state, [{ from, to, severity: "error", message: mistake.message }]), {
    effects: EditorView.scrollIntoView(from, { y: "nearest" }),
  });
}
