// The part of an equation that follows from a user's choice of spaces.
import { freeLevels } from "../../fem/free-levels.js";
import { lagrange, type SpaceOptions } from "../../fem/space.js";
import { reservedNames } from "../../formula/scope.js";
import { suggestion } from "../../formula/suggest.js";
import { isName } from "../../formula/tokens.js";
import type { Extension } from "../../methods/extension.js";
import { partsWithout } from "../anchoring.js";
import type { Equation, Stage } from "../equation.js";
import { blaming, CaseError, type KeyPath } from "../errors.js";
import type { FormulaValue } from "../schema.js";
import type { Setting } from "../setting.js";

export interface UnknownOptions extends SpaceOptions {
  /** The name of its test function. */
  readonly test: string;
  /** For a scalar that the equations leave free up to a constant, such as an enclosed pressure. */
  readonly zeroMean?: boolean;
}

export type Unknowns = Readonly<Record<string, UnknownOptions>>;

const takenNames = [...reservedNames, "h", "n", "I", "layers"];

function checkNames(options: Unknowns): void {
  const seen = new Set<string>();
  for (const [unknown, { test, zeroMean, components = 1 }] of Object.entries(options)) {
    for (const [name, ...keys] of [[unknown], [test, "test"]]) {
      const path = ["spaces", unknown, ...keys];
      if (!isName(name)) throw new CaseError(path, "a name has only letters, digits and _");
      if (takenNames.includes(name) || seen.has(name)) {
        throw new CaseError(path, `"${name}" already has a meaning: choose another name`);
      }
      seen.add(name);
    }
    if (zeroMean && components > 1) {
      throw new CaseError(["spaces", unknown, "zeroMean"], "this works for a scalar alone");
    }
  }
  if (seen.size === 0) throw new CaseError(["spaces"], "name an unknown, as in u: { test: v }");
}

export function ownSpaces(
  { motion }: Setting,
  options: Unknowns,
): Pick<Equation, "unknowns" | "tests"> {
  checkNames(options);
  const spaces = Object.entries(options).map(([name, own]) => ({
    name,
    test: own.test,
    space: blaming(["spaces", name], [RangeError], () => lagrange(motion.cover.cells, own)),
  }));
  return {
    unknowns: Object.fromEntries(spaces.map(({ name, space }) => [name, space])),
    tests: Object.fromEntries(spaces.map(({ test, space }) => [test, space])),
  };
}

/** Only the unknowns with a time derivative need to reach the domains of later steps. */
export const extensionOf = (
  stage: Stage,
  unknown: string,
  evolving: readonly string[],
): Extension => (evolving.includes(unknown) ? stage.lasting : stage.present);

export function ownUnknowns(
  spaces: Pick<Equation, "unknowns" | "tests">,
  options: Unknowns,
  evolving: readonly string[],
): Pick<Equation, "unknowns" | "tests" | "activeCells" | "freeConstants" | "regions"> {
  const free = Object.entries(options).filter(([, { zeroMean }]) => zeroMean);
  return {
    ...spaces,
    activeCells: (stage, unknown) => extensionOf(stage, unknown, evolving).cells,
    freeConstants: (stage) =>
      free.flatMap(([unknown, { test }]) => {
        const parts = partsWithout(extensionOf(stage, unknown, evolving).cells, []);
        const field = { unknown, test, measure: stage.cut.inside };
        return freeLevels(parts, spaces.unknowns, spaces.tests, [field]);
      }),
    regions: (fields) => [{ name: "domain", side: "inside", fields }],
  };
}

/** Reads a formula for each of some unknowns. */
export function perUnknown<Value>(
  unknowns: Unknowns,
  given: Readonly<Record<string, FormulaValue>>,
  path: KeyPath,
  read: (value: FormulaValue, path: KeyPath, components: number) => Value,
): Map<string, Value> {
  return new Map(
    Object.entries(given).map(([name, value]) => {
      if (Object.hasOwn(unknowns, name)) {
        return [name, read(value, [...path, name], unknowns[name].components ?? 1)];
      }
      const hint = suggestion(name, Object.keys(unknowns));
      throw new CaseError([...path, name], `no unknown is named "${name}": ${hint}`);
    }),
  );
}
