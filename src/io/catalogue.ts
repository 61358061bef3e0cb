import { isStudy } from "./input-text.js";
import { readInput } from "./input.js";
import { shippedFiles } from "./shipped.js";

export interface CatalogueEntry {
  readonly name: string;
  readonly kind: "case" | "study";
  readonly title?: string;
  /** Roughly how long it takes. */
  readonly seconds?: number;
  readonly file: string;
}

/** The shipped cases and studies, in the order of their names. */
export function catalogue(): CatalogueEntry[] {
  return [...shippedFiles()].map(([name, file]) => {
    const { data } = readInput(file);
    return {
      name,
      kind: isStudy(data) ? "study" : "case",
      title: typeof data.title === "string" ? data.title : undefined,
      seconds: typeof data.seconds === "number" ? data.seconds : undefined,
      file,
    };
  });
}
