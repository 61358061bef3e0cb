// The ways in which a case leaves the page.
import { fileStem } from "../../io/markup.js";
import type { Source } from "../messages.js";
import { byId, saveAll } from "./dom.js";
import { encodeCase } from "./link.js";

/** With only the files that its text names. */
const trimmed = (source: Source): Source => ({
  ...source,
  files: new Map([...source.files].filter(([name]) => source.text.includes(name))),
});

export function downloadCase(source: Source): void {
  const { name, text, files } = trimmed(source);
  const others = Array.from(files, ([file, content]) => ({
    name: file.replace(/[/\\]/g, "-"),
    content,
  }));
  saveAll(fileStem(name), [{ name: `${fileStem(name)}.yaml`, content: text }, ...others]);
}

export async function showLink(source: Source): Promise<void> {
  const { code, leftOut } = encodeCase(trimmed(source));
  const field = byId<HTMLTextAreaElement>("link");
  field.value = `${location.href.replace(/#.*/s, "")}#case=${code}`;
  const notes = [
    "The case is in the link itself, and does not start until Run is pressed.",
    location.protocol === "file:" &&
      "On another machine, put the part from # on after the address of a playground there.",
    leftOut.length > 0 && `Too large for a link, and to be sent beside it: ${leftOut.join(", ")}.`,
  ].filter(Boolean);
  byId("link-note").textContent = notes.join(" ");
  byId<HTMLDialogElement>("sharing").showModal();
  field.focus();
  field.select();
  // Where the clipboard is refused, the link is selected for copying by hand.
  await navigator.clipboard?.writeText(field.value).then(
    () => byId("link-note").prepend("Copied. "),
    () => {},
  );
}
