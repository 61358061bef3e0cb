import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { nearestName } from "../formula/suggest.js";
import { InputError } from "./errors.js";
import { isFile, shortPath, stemOf } from "./paths.js";

const casesFolder = fileURLToPath(new URL("../../cases", import.meta.url));

/** The files of the cases and studies that come with the package, by name. */
export function shippedFiles(): Map<string, string> {
  const files = readdirSync(casesFolder, { recursive: true, encoding: "utf8" });
  const named = files
    .filter((file) => file.endsWith(".yaml"))
    .map((file) => [stemOf(file), join(casesFolder, file)] as const);
  return new Map(named.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The file for a name: one in the given folder, or else a shipped one. */
export function findCaseFile(name: string, folder = ""): string {
  const own = resolve(folder, name);
  if (isFile(own)) return shortPath(own);
  const shipped = shippedFiles();
  // A path into the shipped folder need not name the subject.
  const file = shipped.get(dirname(own) === casesFolder ? stemOf(own) : name);
  if (file) return shortPath(file);
  const withEnding = [".yaml", ".yml", ".json"].find((ending) => isFile(own + ending));
  const nearest = withEnding ? name + withEnding : nearestName(stemOf(name), shipped.keys());
  const hint = nearest ? `did you mean "${nearest}"?` : '"cutfem list" shows the shipped ones';
  throw new InputError(`"${name}" is neither a file nor a shipped case: ${hint}`);
}
