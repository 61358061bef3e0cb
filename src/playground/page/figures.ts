// Figures as images, in which no markup can act, with their downloads.
import { fileStem } from "../../io/markup.js";
import type { Figure } from "../messages.js";
import { element, linkButton, save, saveAll } from "./dom.js";
import type { Remote } from "./remote.js";
import type { Turning } from "./turning.js";

const pngZoom = 2.5;

function savePng(name: string, image: HTMLImageElement): void {
  const [width, height] = [image.naturalWidth, image.naturalHeight].map((side) =>
    Math.round(pngZoom * side),
  );
  const canvas = element("canvas", { width, height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  canvas.toBlob((blob) => blob && save(`${name}.png`, blob));
}

interface Slot {
  readonly root: HTMLElement;
  show(figure: Figure): Promise<void>;
}

function createSlot(remote: Remote, turning?: Turning): Slot {
  let shown: Figure;
  const stem = (): string => fileStem(shown.name);
  const image = element("img", { draggable: false });
  const caption = element("span");
  const downloads = [
    linkButton("SVG", () => saveAll(stem(), [{ name: `${stem()}.svg`, content: shown.svg }])),
    linkButton("PNG", () => savePng(stem(), image)),
    linkButton("CSV", async () => saveAll(stem(), await remote.call("figureData", shown.name))),
  ];
  turning?.attach(image);
  return {
    root: element("figure", {}, image, element("figcaption", {}, caption, " ", ...downloads)),
    async show(figure) {
      const isNew = figure.svg !== shown?.svg;
      shown = figure;
      const hint = figure.turns ? ". Drag it, or use the arrow keys, to turn it" : "";
      image.alt = caption.textContent = figure.caption + hint;
      if (figure.turns) image.tabIndex = 0;
      else image.removeAttribute("tabindex");
      if (!isNew) return;
      image.src = `data:image/svg+xml,${encodeURIComponent(figure.svg)}`;
      // It is rejected if another figure comes first.
      await image.decode().catch(() => {});
    },
  };
}

/** Keeps a container's figures up to date. Their elements stay, and so do the focus and a drag. */
export function figuresIn(
  container: HTMLElement,
  remote: Remote,
  turning?: Turning,
): (figures: readonly Figure[]) => Promise<void> {
  const slots: Slot[] = [];
  return async (figures) => {
    for (const { root } of slots.splice(figures.length)) root.remove();
    while (slots.length < figures.length) slots.push(createSlot(remote, turning));
    await Promise.all(figures.map((figure, i) => slots[i].show(figure)));
    container.append(...slots.map(({ root }) => root).filter((root) => !root.parentElement));
  };
}
