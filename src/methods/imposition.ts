// The ways to impose a value on a boundary or an interface, behind one interface.
import { cellsOf } from "../fem/coverage.js";
import type { Spaces } from "../fem/form.js";
import type { Bindings, Term } from "../fem/integrand.js";
import { type Cut, oncePerCut } from "../geometry/cut.js";
import type { Measure } from "../geometry/measure.js";
import { boundaryIn, withFacetRule } from "../geometry/restrict.js";
import type { CellSet } from "../mesh/sets.js";
import { meanSize, sharesOf } from "./boundary-cells.js";
import type { Face } from "./faces.js";
import {
  coarseMultiplier,
  jumpMultiplier,
  type Multiplier,
  type MultiplierSite,
  multiplierOf,
  normalMultiplier,
  type PlacedMultiplier,
  projectionMultiplier,
  residualMultiplier,
  testNameOf,
} from "./multipliers.js";
import {
  type ImposedValue,
  nitsche,
  nitscheFlux,
  nonsymmetricNitsche,
  pressureWork,
} from "./nitsche.js";

export const impositionChoices = [
  "nitsche",
  "nitsche-nonsymmetric",
  "nitsche-penalty-free",
  "multiplier-jump",
  "multiplier-projection",
  "multiplier-normal",
  "barbosa-hughes",
] as const;
export type ImpositionChoice = (typeof impositionChoices)[number] | "multiplier-coarse";

interface MultiplierKind {
  readonly create: (site: MultiplierSite) => Multiplier;
  /**
   * The default γ for elements of order 1, 2 and so on; the last holds for any higher one. The first
   * is the paper's. At higher orders that would relax the constraint so far as to dominate the error.
   */
  readonly weights?: readonly number[];
  /** Whether each cell has a polynomial that only its own piece of the boundary determines. */
  readonly byCell?: boolean;
  /** Whether its space is built on the face where it stands. */
  readonly isFixed?: boolean;
}

export const multiplierKinds: Readonly<Partial<Record<ImpositionChoice, MultiplierKind>>> = {
  "multiplier-jump": { create: jumpMultiplier, weights: [1, 0.1, 1e-3, 1e-4] },
  "multiplier-projection": {
    create: projectionMultiplier,
    weights: [1, 0.01, 1e-3],
    byCell: true,
    isFixed: true,
  },
  "multiplier-normal": { create: normalMultiplier, weights: [0.01, 0.01, 0.01, 1e-3] },
  "barbosa-hughes": { create: residualMultiplier, weights: [1], byCell: true },
  "multiplier-coarse": { create: coarseMultiplier, isFixed: true },
};

/** Undefined for a method that has no γ. */
export const defaultMultiplierWeight = (
  choice: ImpositionChoice,
  order: number,
): number | undefined => multiplierKinds[choice]?.weights?.slice(0, order).at(-1);

export interface ImpositionMethod {
  readonly choice: ImpositionChoice;
  /** γ in a multiplier's stabilization. */
  readonly weight: number;
  /** The order of the field whose value is imposed. */
  readonly order: number;
}

/** Where one condition holds. */
export interface EssentialBoundary {
  /** Tells its multipliers from those of other boundaries. */
  readonly name: string;
  readonly components: number;
  on(cut: Cut): Measure;
  /** The same boundary, divided at its corners. Only multipliers ask for this. */
  faces(first: Cut): readonly Face[];
}

/** What imposing a value adds to a problem. Nitsche's methods add no unknowns. */
export interface Imposition {
  readonly unknowns: Spaces;
  readonly tests: Spaces;
  /** Undefined if the unknown is none of its own. */
  activeCells(cut: Cut, unknown: string): CellSet | undefined;
  terms(cut: Cut, value: ImposedValue, bindings?: Bindings): Term[];
  /** The outward flux that balances the discrete equations, as an integrand on each part of the boundary. */
  flux(cut: Cut, value: ImposedValue, bindings?: Bindings): Term[];
}

function byNitsche(choice: ImpositionChoice, boundary: EssentialBoundary): Imposition {
  const adapted = (value: ImposedValue): ImposedValue =>
    choice === "nitsche-penalty-free" ? { ...value, penalty: "0" } : value;
  const term = choice === "nitsche" ? nitsche : nonsymmetricNitsche;
  return {
    unknowns: {},
    tests: {},
    activeCells: () => undefined,
    terms: (cut, value, bindings) => [term(boundary.on(cut), adapted(value), bindings)],
    flux: (cut, value, bindings) => [
      { measure: boundary.on(cut), text: nitscheFlux(adapted(value)), bindings },
    ],
  };
}

/** In cell sizes: the least width of a face, and of a cell's piece of it, that carries a multiplier. */
const leastWidth = { face: 1.5, piece: 1e-4 };

type DividedFace = Record<"carrier" | "rest", Measure>;

/**
 * Divides a face into what carries the multiplier and what is too small to determine one. The latter
 * gets nonsymmetric Nitsche terms, which are stable on any sliver.
 */
function divideBySize(face: Measure, byCell: boolean): DividedFace {
  const shares = sharesOf(face);
  const total = cellsOf(face).indices.reduce((sum, cell) => sum + shares[cell], 0);
  const hasRoom = total >= leastWidth.face ** (face.mesh.dim - 1);
  const carries = (cell: number): boolean =>
    hasRoom && (!byCell || shares[cell] >= leastWidth.piece);
  return { carrier: boundaryIn(face, carries), rest: boundaryIn(face, (cell) => !carries(cell)) };
}

function byMultiplier(
  kind: MultiplierKind,
  gamma: number,
  site: Omit<MultiplierSite, "boundary">,
): Imposition {
  const { face } = site;
  // A form picks its rule by the degrees of its elements, and a multiplier's may be of order 0.
  const divide = (cut: Cut): DividedFace =>
    divideBySize(withFacetRule(face.on(cut), 2 * site.order + 2), kind.byCell ?? false);
  const multiplier = kind.create({ ...site, boundary: divide(site.cut).carrier });
  const { spaces, sign } = multiplier;
  const width = meanSize(
    [cellsOf(face.on(site.cut)), face.sweptCells].find((cells) => cells?.indices.length) ??
      site.cut.activeCells,
  );
  const place = (cut: Cut): DividedFace & PlacedMultiplier => {
    const parts = divide(cut);
    const placed = multiplier.on(cut, parts.carrier);
    return { ...parts, ...placed, bindings: { ...placed.bindings, gamma, width } };
  };
  const placed = oncePerCut(place);
  return {
    unknowns: spaces,
    tests: Object.fromEntries(
      Object.entries(spaces).map(([name, space]) => [testNameOf(name), space]),
    ),
    activeCells: (cut, unknown) => (unknown in spaces ? placed(cut).cells : undefined),
    terms(cut, value, given) {
      const { carrier, rest, bindings, stabilization } = placed(cut);
      const work = `dot(${multiplierOf(value, "trialShape")}, ${value.test})`;
      const constraint = `dot(${multiplierOf(value, "testShape")}, ${value.mismatch})`;
      const terms = [
        { measure: carrier, text: `${work} ${sign} ${constraint}${pressureWork(value)}` },
        ...stabilization(value),
      ].map((term: Term) => ({ ...term, bindings: { ...given, ...bindings, ...term.bindings } }));
      return [...terms, nonsymmetricNitsche(rest, value, given)];
    },
    flux(cut, value, given) {
      const { carrier, rest, bindings } = placed(cut);
      const text = `${value.pressure?.flux ?? ""} - ${multiplierOf(value, "trialShape")}`;
      return [
        { measure: carrier, text, bindings: { ...given, ...bindings } },
        { measure: rest, text: nitscheFlux(value), bindings: given },
      ];
    },
  };
}

export type AddedUnknowns = Pick<Imposition, "unknowns" | "tests" | "activeCells">;

/** The unknowns of several impositions together. */
export function unknownsOfAll(all: readonly AddedUnknowns[]): AddedUnknowns {
  const ownerOf = new Map(
    all.flatMap((each) => Object.keys(each.unknowns).map((name) => [name, each])),
  );
  return {
    unknowns: Object.fromEntries(all.flatMap(({ unknowns }) => Object.entries(unknowns))),
    tests: Object.fromEntries(all.flatMap(({ tests }) => Object.entries(tests))),
    activeCells: (cut, unknown) => ownerOf.get(unknown)?.activeCells(cut, unknown),
  };
}

/** Prepares to impose a value on a boundary, which the given cut is the first to place. */
export function impose(
  { choice, weight, order }: ImpositionMethod,
  boundary: EssentialBoundary,
  cut: Cut,
): Imposition {
  const kind = multiplierKinds[choice];
  if (!kind) return byNitsche(choice, boundary);
  const faces = boundary
    .faces(cut)
    // A split mesh serves one instant only.
    .map((face) => (cut.original ? { ...face, sweptCells: undefined } : face))
    .filter((face) => face.sweptCells ?? cellsOf(face.on(cut)).indices.length > 0);
  // A boundary that is empty still has a flux, whose integral is zero.
  if (faces.length === 0) return byNitsche(choice, boundary);
  const site = { cut, order, components: boundary.components };
  const all = faces.map((face, i) =>
    byMultiplier(kind, weight, { ...site, face, name: `multiplier ${i} on ${boundary.name}` }),
  );
  return {
    ...unknownsOfAll(all),
    terms: (...given) => all.flatMap(({ terms }) => terms(...given)),
    flux: (...given) => all.flatMap(({ flux }) => flux(...given)),
  };
}
