// Which case is open. The address says it: #shipped=NAME, #case=CODE for a link, or #draft=ID once it is edited.
import type { Source } from "../messages.js";
import { notify } from "./dom.js";
import { drafts, sourceOf, storeFiles, storeText } from "./drafts.js";
import { decodeCase } from "./link.js";
import { firstCases, shippedSource } from "./shipped.js";

const lacks: Readonly<Record<string, string>> = {
  shipped: "This page has no such case.",
  draft: "That address is of an edit that this browser does not have. To pass a case on, use Link.",
  case: "This link is damaged or cut short, so its case cannot be opened.",
};

export class Workspace {
  /** Every change makes a new object. */
  source: Source = { name: "case", text: "", files: new Map() };
  private draft?: string;
  private isUnsaved = false;

  constructor(private readonly onOpen: () => void) {
    addEventListener("hashchange", () => void this.openAddress());
    addEventListener("beforeunload", (event) => this.isUnsaved && event.preventDefault());
  }

  get isEdited(): boolean {
    return this.draft !== undefined;
  }

  /** Opens what the address names, and returns whether it names anything. */
  async openAddress(): Promise<boolean> {
    const [, kind = "", value = ""] = /^#(shipped|draft|case)=(.*)/.exec(location.hash) ?? [];
    const draft = drafts().find(({ id }) => (kind === "draft" ? id === value : !kind));
    const found = draft
      ? await sourceOf(draft)
      : kind === "case"
        ? decodeCase(value)
        : shippedSource(value);
    notify(found ? undefined : lacks[kind]);
    if (found || this.source.text === "")
      this.open(found ?? (shippedSource(firstCases[0]) as Source), draft?.id);
    return found !== undefined;
  }

  /** A case from a file. It is kept from the start, since no address could bring it back. */
  adopt(source: Source): void {
    history.pushState(null, "", location.href);
    this.draft = undefined;
    this.change(source);
    this.open(this.source, this.draft);
  }

  change(changes: Partial<Source>): void {
    // Another tab may have changed or removed this draft. Then this one goes on as a new draft.
    const stored = drafts().find(({ id }) => id === this.draft);
    if (stored?.text !== this.source.text && !this.isUnsaved) this.draft = undefined;
    this.source = { ...this.source, ...changes };
    const isFirst = this.draft === undefined;
    const id =
      (this.draft ??= `${Date.now().toString(36)}${Math.random().toString(36).slice(2, 6)}`);
    const warn = (): void => {
      if (!this.isUnsaved)
        notify("This browser does not keep your edits: download the case before you leave.");
      this.isUnsaved = true;
    };
    try {
      storeText(id, this.source);
      if (location.hash !== `#draft=${id}`) history.replaceState(null, "", `#draft=${id}`);
      if ((isFirst || changes.files) && this.source.files.size > 0)
        storeFiles(id, this.source).catch(warn);
    } catch {
      warn();
    }
  }

  private open(source: Source, draft?: string): void {
    // The editor ends its lines in one way, and faults are placed by their offset.
    [this.source, this.draft] = [{ ...source, text: source.text.replace(/\r\n?/g, "\n") }, draft];
    this.onOpen();
  }
}
