import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { nearestName } from "../formula/suggest.js";
import { InputError } from "./errors.js";
import { isFile, shortPath, stemOf } from "./paths.js";

const casesFolder = fileURLToPath(new URL("../../cases", import.meta.url));

/** The files of the cases and studies that come with the package, by name. */
export function shippedFiles(): Map<string, string> {
  const files = readdirSync(casesFolder).filter((file) => file.endsWith(".yaml"));
  return new Map(
    files
      .map(stemOf)
      .sort()
      .map((name) => [name, join(casesFolder, `${name}.yaml`)]),
  );
}

/** The file for a name: one in the given folder, or else a shipped one. */
export function findCaseFile(name: string, folder = ""): string {
  const own = resolve(folder, name);
  if (isFile(own)) return shortPath(own);
  const shipped = shippedFiles();
  const file = shipped.get(name);
  if (file) return shortPath(file);
  const withEnding = [".yaml", ".yml", ".json"].find((ending) => isFile(own + ending));
  const nearest = withEnding ? name + withEnding : nearestName(stemOf(name), shipped.keys());
  const hint = nearest ? `did you mean "${nearest}"?` : '"cutfem list" shows the shipped ones';
  throw new InputError(`"${name}" is neither a file nor a shipped case: ${hint}`);
}
