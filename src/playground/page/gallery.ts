// The shipped cases by their subjects, after the user's own.
import { formatDuration } from "../../io/format.js";
import { groupBy } from "../../model/records.js";
import { byId, element, linkButton } from "./dom.js";
import { type Draft, drafts, removeDraft } from "./drafts.js";
import { firstCases, type ShippedCase, shippedCases } from "./shipped.js";

const dialog = byId<HTMLDialogElement>("gallery");
const search = byId<HTMLInputElement>("search");

function card(href: string, title: string, facts: string, ...before: HTMLElement[]): HTMLElement {
  const texts = [element("b", {}, title), element("small", {}, facts)];
  return element(
    "li",
    {},
    element("a", { href, onclick: () => dialog.close() }, ...before, ...texts),
  );
}

function shippedCard({ name, title, seconds, picture }: ShippedCase): HTMLElement {
  const className = "picture";
  const image = picture
    ? element("img", { className, src: picture, alt: "", loading: "lazy" })
    : element("div", { className });
  return card(
    `#shipped=${name}`,
    title,
    seconds ? `${name} · ${formatDuration(seconds).replace(" ", "\u00a0")}` : name,
    image,
  );
}

function draftCard({ id, name, time }: Draft): HTMLElement {
  const item = card(`#draft=${id}`, name, `edited ${new Date(time).toLocaleString()}`);
  const remove = (): void => {
    if (!confirm(`Remove your edits of ${name} for good?`)) return;
    void removeDraft(id);
    list();
  };
  item.append(linkButton("Remove", remove, `Remove your edits of ${name}`));
  return item;
}

function section(heading: string, cards: readonly HTMLElement[]): HTMLElement[] {
  return cards.length > 0
    ? [element("h3", {}, heading), element("ul", { className: "cards" }, ...cards)]
    : [];
}

function list(): void {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (...texts: string[]): boolean =>
    words.every((word) => texts.join(" ").toLowerCase().includes(word));
  const found = shippedCases.filter(({ name, subject, text }) => matches(name, subject, text));
  const first =
    words.length > 0
      ? []
      : firstCases.flatMap((name) => found.filter((each) => each.name === name));
  const subjects = [...groupBy(found, ({ subject }) => subject)].sort(([a], [b]) =>
    a.localeCompare(b),
  );
  const sections = [
    ...section(
      "Your edits",
      drafts()
        .filter(({ name, text }) => matches(name, text))
        .map(draftCard),
    ),
    ...section("Start here", first.map(shippedCard)),
    ...subjects.flatMap(([subject, cases]) =>
      section(subject.replace(/(?<!^two)-/g, " "), cases.map(shippedCard)),
    ),
  ];
  const none = element("p", { className: "empty" }, "No case has these words.");
  byId("cards").replaceChildren(...(sections.length > 0 ? sections : [none]));
}

search.oninput = list;
search.onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("cards").querySelector("a")?.click();
};

export function showGallery(): void {
  search.value = "";
  list();
  dialog.showModal();
  dialog.scrollTop = 0;
}

export const closeGallery = (): void => dialog.close();
