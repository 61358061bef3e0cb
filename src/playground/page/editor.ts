import {
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  type CompletionSource,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Stretch } from "../../io/yaml.js";
import type { Fault } from "../messages.js";
import { byId, faultBox, linkButton } from "./dom.js";

const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: "#0060a0" },
  { tag: tags.comment, color: "#5f6b60", fontStyle: "italic" },
  { tag: tags.string, color: "#8a4500" },
]);

export interface Editor {
  text(): string;
  /** Another case, with nothing to undo. */
  load(text: string): void;
  replace(stretch: Stretch, text: string): void;
  /** Marks a fault on its line and spells it out below, or takes the last one away. */
  show(fault?: Fault): void;
}

/** Tab is left to the browser, so that the keyboard is never trapped in the editor. */
export function createEditor(complete: CompletionSource, onEdit: () => void): Editor {
  const extensions = [
    lineNumbers(),
    lintGutter(),
    history(),
    yaml(),
    syntaxHighlighting(colours),
    highlightSpecialChars(),
    bracketMatching(),
    closeBrackets(),
    autocompletion({ override: [complete], icons: false }),
    keymap.of([
      ...closeBracketsKeymap,
      ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
      ...historyKeymap,
    ]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "The case, in YAML" }),
    EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    // A file that is dropped here is for the page to open.
    EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
  ];
  const view = new EditorView({ parent: byId("editor") });

  function show(fault?: Fault): void {
    const { doc } = view.state;
    const [from, end] = (fault?.stretch ?? []).map((at) => Math.min(at, doc.length));
    if (!fault || from === undefined) {
      view.dispatch(setDiagnostics(view.state, []));
      return byId("fault").replaceChildren(...(fault ? [faultBox(fault)] : []));
    }
    const line = doc.lineAt(from);
    const to = Math.min(end, line.to);
    view.dispatch(
      setDiagnostics(view.state, [{ from, to, severity: "error", message: fault.message }]),
    );
    const jump = linkButton(`Line ${line.number}:`, () => {
      const [anchor, head] = [from, to].map((at) => Math.min(at, view.state.doc.length));
      view.dispatch({ selection: { anchor, head }, scrollIntoView: true });
      view.focus();
    });
    byId("fault").replaceChildren(faultBox(fault, jump));
  }

  return {
    text: () => view.state.doc.toString(),
    load: (doc) => view.setState(EditorState.create({ doc, extensions })),
    replace: ([from, to], insert) => view.dispatch({ changes: { from, to, insert } }),
    show,
  };
}
