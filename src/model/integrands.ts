// Reads a user's formula for each region or interface that it is integrated over.
import { fieldsOf } from "../fem/compiled.js";
import { previousIn, previousValue, stepSymbol } from "../fem/previous.js";
import {
  normalSymbols,
  cellSizeSymbol,
  geometricFunctions,
  geometricSymbols,
  hasTwoSides,
  replaceFields,
  sideSizeSymbols,
} from "../fem/symbols.js";
import { diffInTime } from "../fem/time-derivative.js";
import { add, multiply, substitute, subtract } from "../formula/algebra.js";
import { OperandError } from "../formula/errors.js";
import {
  constant,
  coordinates,
  dependsOn,
  type Expr,
  jet,
  one,
  zero,
} from "../formula/expression.js";
import { fixedArity } from "../formula/functions.js";
import { dot, entries, mapEntries, scalarOf, type Tensor, zipEntries } from "../formula/tensor.js";
import { CaseError, type Given, type KeyPath } from "./errors.js";
import { type FormulaValue, type LocalNames, zeroWith } from "./formulas.js";
import type { IntegrationDomain } from "./integration-domains.js";
import type { Material } from "./material.js";
import { reaches } from "./surfaces.js";
import { nameIn, symbolsOf, type Unknown, unknownsIn } from "./unknowns.js";

export interface Integrand {
  readonly expr: Expr;
  readonly over: IntegrationDomain;
  /** Given if a user wrote it. */
  readonly path?: KeyPath;
  /** Given if the term is the rate of change of this one's integral. `expr` is then that rate on a domain at rest. */
  readonly content?: Expr;
  /** Whether it is one of the equation's penalties, which reach beyond the region. */
  readonly isPenalty?: boolean;
}

const allUnknowns = (materials: readonly Material[]): Unknown[] => [
  ...new Set(materials.flatMap(({ unknowns }) => Object.values(unknowns))),
];

/** A region's names for the fields. A field that lives elsewhere has its name too. */
function fieldsIn(
  material: Material,
  unknowns: readonly Unknown[],
  hasTests: boolean,
): Map<string, Tensor> {
  const seen = [...unknowns, ...Object.values(material.unknowns)].filter(
    ({ declaration }) => !declaration.auxiliary,
  );
  const symbols = [...symbolsOf(seen)];
  return new Map(symbols.filter(([name]) => hasTests || seen.some(({ field }) => field === name)));
}

/** What has a value of its own in a region: fields, derived quantities, and `let` names that regions set. */
function valuesIn(
  materials: readonly Material[],
  material: Material,
  names: LocalNames,
): Map<string, Tensor> {
  const values = new Map([...(names.fields ?? []), ...(names.symbols ?? [])]);
  for (const name of values.keys())
    if (!names.fields?.has(name) && !material.equation.derived?.includes(name)) values.delete(name);
  for (const name of new Set(materials.flatMap(({ ownLetNames }) => ownLetNames))) {
    try {
      values.set(name, material.formulas.read(name, [], names));
    } catch (error) {
      // It is not set here, or means nothing here. A formula that uses it is told so.
      if (!(error instanceof CaseError)) throw error;
    }
  }
  return values;
}

/** Names at an interface. A plain one is the mean of its two sides, and `jump` is the first less the second. */
function atInterface(
  sides: readonly ReadonlyMap<string, Tensor>[],
  names: LocalNames,
): LocalNames & { mean(expr: Expr): Expr } {
  const either = (name: string): string => `${name} on either side`;
  const all = new Map([...sides[1], ...sides[0]]);
  const [first, second] = sides.map(
    (side) => new Map([...side].map(([name, value]) => [either(name), value])),
  );
  const lone = [...all.keys()].filter((name) => !sides.every((side) => side.has(name)));
  const across =
    (combine: (a: Expr, b: Expr) => Expr) =>
    (value: Tensor): Tensor =>
      zipEntries(
        replaceFields(value, new Map([...second, ...first])),
        replaceFields(value, new Map([...first, ...second])),
        combine,
      );
  const mean = across((a, b) => (a === b ? a : multiply(constant(0.5), add(a, b))));
  const jump = fixedArity(1, ([value]) => {
    const name = lone.find((each) => entries(value).flatMap(fieldsOf).includes(either(each)));
    if (name) throw new OperandError(`${name} has a value on one side alone, so it has no jump`);
    return across(subtract)(value);
  });
  const placeholders = [...all].map(([name, value]): [string, Tensor] => {
    let component = 0;
    const next = (): Expr => jet({ field: either(name), component: component++, derivative: "" });
    return [name, mapEntries(value, next)];
  });
  const isField = ([name]: [string, Tensor]): boolean => names.fields?.has(name) ?? false;
  return {
    fields: new Map([...(names.fields ?? []), ...placeholders.filter(isField)]),
    replaced: new Map(placeholders.filter((each) => !isField(each))),
    functions: new Map([
      ...(names.functions ?? []),
      ["jump", jump],
      ["avg", fixedArity(1, ([value]) => mean(value))],
    ]),
    mean: (expr) => scalarOf(mean(expr)),
  };
}

export interface IntegrandOptions {
  readonly hasTests?: boolean;
  /** Whether those names take the place of fields of the same spelling. */
  readonly hidesFields?: boolean;
  /** Whether it is taken in one of the domains alone, and not summed over them. */
  readonly isPointValue?: boolean;
  /** Whether the formula is a vector, of which the component along the normal is wanted. */
  readonly isAlongNormal?: boolean;
  /** More names, which a `let` name of the same spelling replaces. */
  symbols?(over: IntegrationDomain): Iterable<[string, Tensor]>;
}

function readOver(
  materials: readonly Material[],
  { value, path }: Given<FormulaValue>,
  over: IntegrationDomain,
  options: IntegrandOptions,
): Expr {
  const { hasTests = false } = options;
  const unknowns = allUnknowns(materials);
  const functions = geometricFunctions(over.kind);
  if (hasTests) functions.set("diff", diffInTime(unknowns.map(({ name }) => name)));
  const refusal = (): string | false =>
    !hasTests &&
    materials[0].forgetsSteps() &&
    "no term reads an earlier step, so this run keeps none";
  functions.set(
    "previous",
    previousValue(
      unknowns.map(({ name }) => name),
      refusal,
    ),
  );
  const namesIn = (material: Material): LocalNames => {
    const own = [...(material.equation.derived ?? []), ...(hasTests ? ["layers"] : [])].filter(
      (name) => !material.formulas.defines(name),
    );
    // At an interface they would have two values.
    const data =
      over.regions.length === 1
        ? [...material.cutNames.symbols(hasTwoSides(over.kind)), ...material.dataNames()]
        : [];
    const symbols = new Map([
      ...data,
      ...geometricSymbols(material.mesh.dim, over.kind),
      ...own.map((name) => [name, material.read(name)] as const),
      ...(options.symbols?.(over) ?? []),
    ]);
    const fields = fieldsIn(material, unknowns, hasTests);
    for (const [name] of options.hidesFields ? (options.symbols?.(over) ?? []) : [])
      fields.delete(name);
    return { symbols, functions, fields };
  };
  const values = materials.map((material) => {
    const elsewhere = symbolsOf(unknowns.filter(({ field }) => !material.unknowns[field]));
    const all = materials.length > 1 ? [...valuesIn(materials, material, namesIn(material))] : [];
    return new Map(all.filter(([name]) => !elsewhere.has(name)));
  });
  const [first = 0, second] = over.regions;
  // The cells of overlapping meshes each have their own size.
  if (second !== undefined && materials[0].mesh.stack && !materials[first].formulas.defines("h"))
    for (const [region, other] of [over.regions, [second, first]])
      values[region].set("h", sideSizeSymbols[Number(region > other)]);
  const sides =
    second === undefined
      ? []
      : [["inside", values[first]] as const, ["outside", values[second]] as const];
  const copies = [...sides, ...materials.map(({ name }, i) => [name, values[i]] as const)].flatMap(
    ([region, own]) => [...own].map(([name, each]) => [nameIn(region, name), each] as const),
  );
  const names = namesIn(materials[first]);
  const scope = { ...names, symbols: new Map([...(names.symbols ?? []), ...copies]) };
  const { formulas, cutNames } = materials[first];
  const { dim } = formulas;
  const read = (own: LocalNames): Expr =>
    options.isAlongNormal
      ? scalarOf(dot(formulas.withComponents(dim, value, path, own), normalSymbols.slice(0, dim)))
      : formulas.scalar(value, path, own);
  if (second === undefined) return cutNames.note(read(scope));
  const sided = atInterface([values[first], values[second]], names);
  return sided.mean(read({ ...scope, ...sided }));
}

/**
 * A formula over each of some domains. One in which a field of it has no values is left out, if the
 * formula vanishes with that field. Otherwise it is refused, since to leave it out would lose the rest.
 */
export function readIntegrands(
  materials: readonly Material[],
  formula: Given<FormulaValue>,
  domains: readonly IntegrationDomain[],
  options: IntegrandOptions = {},
): Integrand[] {
  const { path } = formula;
  const unknowns = allUnknowns(materials);
  const all = domains.map((over) => {
    let expr = readOver(materials, formula, over, options);
    // Beside the last step's values, dt is the time since then.
    if (materials[0].schedule && previousIn(expr).length > 0)
      expr = readOver(materials, formula, over, {
        ...options,
        symbols: (each) => [["dt", stepSymbol], ...(options.symbols?.(each) ?? [])],
      });
    const lives = ({ isGlobal, regions }: Unknown): boolean =>
      isGlobal || regions.some((i) => over.regions.includes(i));
    const astray = unknownsIn(expr, unknowns).find(
      (each) =>
        each.surface !== undefined && !options.isPointValue && !reaches(materials, each, over),
    );
    if (astray)
      throw new CaseError(
        path,
        `${astray.field} has values on "${astray.surface}" alone: write "over: ${astray.surface}"`,
      );
    const isLocal = [...coordinates, cellSizeSymbol].some((leaf) => dependsOn([expr], leaf));
    const cure = 'remove x, y, z and h, or say where with "over" or "at"';
    if (over.regions.length === 0 && isLocal)
      throw new CaseError(path, `this is taken at no place: ${cure}`);
    return { expr, over, path, absent: unknownsIn(expr, unknowns).filter((each) => !lives(each)) };
  });
  const kept = all.filter(({ absent }) => absent.length === 0);
  for (const { expr, over, absent } of all.filter((each) => !kept.includes(each))) {
    const zeros = absent.flatMap(({ name, test, space }) =>
      [name, test].map((each) => [each, zeroWith(space.components)] as const),
    );
    if (kept.length > 0 && (options.isPointValue || replaceFields(expr, new Map(zeros)) === zero))
      continue;
    const where = over.regions.map((i) => ` in ${materials[i].name}`).join(" or");
    throw new CaseError(
      path,
      `${absent[0].field} has no values${where || " here"}: name where this is taken with "over"`,
    );
  }
  // The regions' cells overlap, so a shared field's would count twice.
  const [{ expr, over }] = kept;
  const isShared = unknownsIn(expr, unknowns).every(({ region }) => region === undefined);
  if (!over.ofWhole || !isShared || materials.length === 1) return kept;
  const layers = materials.map(({ read }) => read("layers"));
  const [first, ...others] = kept.map(
    (each) => substitute([each.expr], (leaf) => (layers.includes(leaf) ? one : leaf))[0],
  );
  if (others.every((other) => other === first)) return [{ expr, over: over.ofWhole, path }];
  throw new CaseError(
    path,
    "the cells of a shared field belong to no one region, so this must not use a name that regions set",
  );
}
