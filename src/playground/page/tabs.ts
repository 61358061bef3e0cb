import { byId } from "./dom.js";

const names = ["mesh", "solution", "report", "foreign"] as const;
export type Tab = (typeof names)[number];

const tabOf = (name: Tab): HTMLElement => byId(`${name}-tab`);

export const isOpen = (name: Tab): boolean => !byId(name).hidden;

/** The width that a view has for its figures, in pixels. */
export const room = (): number => (tabOf("mesh").parentElement as HTMLElement).clientWidth;

/** Returns what opens a tab. A view is drawn when it opens, and when its room changes. */
export function createTabs(draw: Readonly<Record<Tab, () => void>>): (name: Tab) => void {
  function open(name: Tab): void {
    for (const each of names) {
      byId(each).hidden = each !== name;
      Object.assign(tabOf(each), {
        ariaSelected: String(each === name),
        tabIndex: each === name ? 0 : -1,
      });
    }
    tabOf(name).hidden = false;
    draw[name]();
  }

  for (const name of names) {
    tabOf(name).onclick = () => open(name);
    tabOf(name).onkeydown = ({ key }) => {
      const shown = names.filter((each) => !tabOf(each).hidden);
      const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
      if (step === 0) return;
      const next = shown.at((shown.indexOf(name) + step) % shown.length) as Tab;
      open(next);
      tabOf(next).focus();
    };
  }
  let width = room();
  addEventListener("resize", () => {
    if (room() === width) return;
    width = room();
    draw[names.find(isOpen) as Tab]();
  });
  return open;
}
