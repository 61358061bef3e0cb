import { fromBase64 } from "../base64.js";
import type { Source } from "../messages.js";
import { embedded } from "./dom.js";

/** As `scripts/bundle-playground.js` lists it. */
export interface ShippedCase {
  readonly name: string;
  readonly title: string;
  /** Its folder. */
  readonly subject: string;
  readonly seconds?: number;
  readonly text: string;
  /** In base64. */
  readonly files: Readonly<Record<string, string>>;
  /** A data URL. */
  readonly picture?: string;
}

export const shippedCases = embedded<ShippedCase[]>("shipped-cases");

/** Quick cases that show the range. The first is open at the first visit. */
export const firstCases = [
  "pressure-spikes",
  "poisson-flower",
  "schaefer-turek-steady",
  "skirted-bubble",
  "laplace-beltrami-sphere",
];

export function shippedSource(name: string): Source | undefined {
  const found = shippedCases.find((each) => each.name === name);
  const files = Object.entries(found?.files ?? {}).map(
    ([file, content]) => [file, fromBase64(content)] as const,
  );
  return found && { name, text: found.text, files: new Map(files) };
}
