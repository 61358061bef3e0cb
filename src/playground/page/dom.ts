// Small helpers for the document. Text only ever enters it as text.
import { zipSync } from "fflate";
import type { Download, Fault } from "../messages.js";

export const byId = <Kind extends HTMLElement = HTMLElement>(id: string): Kind =>
  document.getElementById(id) as Kind;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const linkButton = (
  text: string,
  onclick: () => unknown,
  ariaLabel = text,
): HTMLButtonElement =>
  element("button", { type: "button", className: "link", onclick, ariaLabel }, text);

/** Data that the build has put into the page. */
export const embedded = <Data>(id: string): Data => JSON.parse(byId(id).textContent) as Data;

/** Options are replaced only if they differ, so that an open list stays open. */
export function setOptions(
  select: HTMLSelectElement,
  values: readonly string[],
  chosen: string,
  labels = values,
): void {
  const isSame =
    select.length === values.length &&
    values.every((value, i) => select.options[i].value === value);
  if (!isSame) select.replaceChildren(...values.map((value, i) => new Option(labels[i], value)));
  if (select.value !== chosen) select.value = chosen;
}

/** Shows or hides a control with its label. */
export function reveal(control: HTMLElement, isShown: boolean): void {
  (control.closest("label") ?? control).hidden = !isShown;
}

export const warningsOf = (texts: readonly string[]): HTMLElement[] =>
  texts.map((text) => element("p", { className: "warning" }, text));

export function faultBox({ message, command }: Fault, ...before: Node[]): HTMLElement {
  const box = element("p", { className: "fault" }, ...before, message);
  if (!command) return box;
  const advice =
    "\nThis is too large for a browser tab. To run it as it is, download the case, and then:";
  box.append(advice, element("code", {}, command));
  return box;
}

/** A message across the top of the page. None takes it away. */
export function notify(message?: string): void {
  const notice = byId("notice");
  notice.hidden = !message;
  notice.replaceChildren(
    message ?? "",
    " ",
    linkButton("Dismiss", () => notify()),
  );
}

export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A browser lets one click save one file, so several go into a zip file of the given name. */
export function saveAll(stem: string, files: readonly Download[]): void {
  if (files.length === 0) return notify("There is nothing to save yet.");
  const entries = files.map(({ name, content }) => {
    return [
      name,
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    ] as const;
  });
  const [name, bytes] =
    entries.length === 1 ? entries[0] : [`${stem}.zip`, zipSync(Object.fromEntries(entries))];
  save(name, new Blob([bytes as BlobPart]));
}
