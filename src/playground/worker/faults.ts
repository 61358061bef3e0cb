import { InputError } from "../../io/errors.js";
import { PlotError } from "../../io/plots/errors.js";
import { PlacedError } from "../../io/yaml.js";
import { SolveError } from "../../linalg/errors.js";
import { CaseError } from "../../model/errors.js";
import type { Fault } from "../messages.js";

/** The refusal of a case that the command line could run. */
export class TooLargeError extends Error {
  constructor(
    readonly refusal: unknown,
    readonly command: string,
  ) {
    super("too large for a tab");
  }
}

/** What the page says about an error. */
export function faultOf(error: unknown): Fault {
  if (error instanceof TooLargeError) return { ...faultOf(error.refusal), command: error.command };
  if (error instanceof PlacedError)
    return error.writing.isFile
      ? { message: error.reason, stretch: error.stretch }
      : { message: `${error.writing.text}: ${error.reason}` };
  const message = error instanceof Error ? error.message : String(error);
  if ([InputError, CaseError, SolveError, PlotError].some((kind) => error instanceof kind))
    return { message };
  return /allocation failed|out of memory|invalid (typed )?array length/i.test(message)
    ? { message: `out of memory (${message}): use a coarser mesh, or the command line` }
    : { message: `a fault in cutfem itself: ${message}` };
}
