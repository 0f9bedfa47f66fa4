// A pane of JSON, on CodeMirror.
import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { changesFor, type Edit, type Range } from "../json/locate.js";

const CHARACTER_WIDTH = 7.3;
const GUTTER_WIDTH = 64;

const LOOK = [
  EditorView.theme({
    "&": { height: "100%", fontSize: "0.75rem" },
    "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-2px" },
    ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
    ".cm-content": { caretColor: "var(--ink)", padding: "8px 0" },
    ".cm-gutters": { background: "none", border: "none", color: "var(--quiet)", padding: "0 4px 0 8px" },
    ".cm-lintRange-error": { backgroundColor: "var(--bad-tint)", outline: "1px solid var(--bad)" },
    ".cm-tooltip": { background: "var(--paper)", maxWidth: "30em" },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.propertyName, color: "var(--accent)" },
      { tag: [tags.number, tags.bool], color: "var(--number)" },
      { tag: [tags.squareBracket, tags.brace, tags.separator], color: "var(--quiet)" },
    ]),
  ),
];

// Left to itself, Chromium carries the selection's colour over in an inline style, against the content security policy.
const TYPING_OVER = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

export class Editor {
  readonly #view: EditorView;

  /** Without `onChange` it is read-only. */
  constructor(host: HTMLElement, label: string, onChange?: () => void) {
    const behaviour: Extension = onChange
      ? [history(), TYPING_OVER, EditorView.updateListener.of(({ docChanged }) => docChanged && onChange())]
      : EditorState.readOnly.of(true);
    this.#view = new EditorView({
      // In a shadow root CodeMirror needs no <style> element, which the content security policy forbids.
      parent: host.attachShadow({ mode: "open" }),
      extensions: [
        behaviour,
        LOOK,
        json(),
        lineNumbers(),
        bracketMatching(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": label }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  set text(insert: string) {
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert },
      annotations: isolateHistory.of("full"),
    });
  }

  /** About how many characters fit on a line. */
  get columns(): number {
    return Math.max(Math.floor((this.#view.dom.clientWidth - GUTTER_WIDTH) / CHARACTER_WIDTH), 40);
  }

  scrollToTop(): void {
    this.#view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  setNumbers(edits: readonly Edit[]): void {
    this.#view.dispatch({ changes: changesFor(this.text, edits), userEvent: "input.type" });
  }

  /** Lets another element undo and redo edits. */
  shareHistory(element: HTMLElement): void {
    element.addEventListener("keydown", ({ key, ctrlKey, metaKey, shiftKey }) => {
      if ((ctrlKey || metaKey) && key.toLowerCase() === "z") (shiftKey ? redo : undo)(this.#view);
    });
  }

  markError(error: (Range & { message: string }) | undefined): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, error ? [{ ...error, severity: "error" }] : []));
  }

  goTo({ from, to }: Range): void {
    this.#view.focus();
    this.#view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
  }
}
