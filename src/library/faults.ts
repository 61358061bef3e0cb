import { underline } from "../formula/errors.js";
import { CaseError } from "../model/errors.js";

/** A program has no file to point into, so the message names the key and shows the caret itself. */
export function explained(error: unknown): unknown {
  if (!(error instanceof CaseError)) return error;
  const { path, message, excerpt } = error;
  const key = path.length > 0 ? `${path.join(".")}: ` : "";
  const place = excerpt ? `\n${underline(excerpt.text, excerpt.start, excerpt.end)}` : "";
  return new CaseError(path, key + message + place, excerpt);
}

export function explaining<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw explained(error);
  }
}
