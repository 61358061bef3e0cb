// Another code's force history, read and measured as `cutfem oscillations` does it.
import { parseSheet, type Sheet } from "../../io/csv-sheet.js";
import { signalIn } from "../../io/csv-signal.js";
import { decodeText } from "../../io/decode.js";
import { InputError } from "../../io/errors.js";
import { type MeasuredSignal, measureSignal } from "../../io/measured-signal.js";
import { oscillationsPage } from "../../io/report/oscillations.js";
import type { Trace } from "../../io/report/signals.js";
import type { OscillationOptions } from "../../study/oscillation.js";
import { type DrawnPage, drawnPage } from "./report.js";

let sheet: Sheet | undefined;
let measured: MeasuredSignal | undefined;

/** Reads a file, and returns its columns of numbers, which count from 1. */
export function openForeign(name: string, bytes: Uint8Array): { name: string; number: number }[] {
  const { columns, isText } = (sheet = parseSheet(decodeText(bytes), name));
  measured = undefined;
  return columns.flatMap((column, i) => (isText[i] ? [] : { name: column, number: i + 1 }));
}

export interface ForeignView extends OscillationOptions {
  readonly column: string;
  readonly time?: string;
  readonly room: number;
}

const fieldsForFlags = {
  "with --time": "under Time",
  "--cutoff": "the cut-off",
  "--window": "the window",
};

export function measureForeign({ column, time, cutoff, window, room }: ForeignView): DrawnPage {
  measured = undefined;
  try {
    const signal = signalIn(sheet as Sheet, column, time, window);
    measured = measureSignal((sheet as Sheet).file, signal, { cutoff, window });
    const page = oscillationsPage(measured);
    const facts = [`Read ${signal.description}`, ...page.facts.slice(1)];
    // A figure's numbers are kept by its name, which must differ from those of a run's report.
    const pictures = page.pictures.map((each) => ({
      ...each,
      caption: each.name,
      name: `dropped-${each.name}`,
    }));
    return drawnPage({ ...page, facts, pictures }, room);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const reworded = (text: string, [flag, field]: string[]): string => text.replace(flag, field);
    throw new InputError(Object.entries(fieldsForFlags).reduce(reworded, error.message));
  }
}

export const foreignSignal = (): Trace | undefined =>
  measured && { ...measured.signal, label: `${measured.signal.name} of ${measured.file}` };
