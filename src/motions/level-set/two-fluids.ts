// What the motions of an interface between two fluids share: its start, the velocity that carries it,
// the volumes of its drops, and what a run must be warned of.
import {
  allCells,
  atMoment,
  blaming,
  blendWithContinuation,
  cellCentroid,
  cellSize,
  combination,
  type Cut,
  cutMesh,
  diagnose,
  type Domain,
  type Drops,
  dropsOf,
  type Field,
  formatPoint,
  GeometryError,
  greatestSpeed,
  type History,
  imposedIn,
  joinedVelocity,
  lagrange,
  levelSetIn,
  type Metrics,
  type ModelData,
  ModelError,
  type NamedShape,
  overDrops,
  redistance,
  restoringShift,
  type Scene,
  shapeMetrics,
  sizeAtCut,
  type Solution,
  type Space,
  velocityShares,
} from "../../toolkit.js";
import type { LevelSetHistory } from "./advection.js";
import { checkNoTransfer, sealedFluids, slidesAlongInflow, unresolved } from "./limits.js";

export interface InterfaceOptions {
  /** Whether to shift the level set after each step, so that each drop keeps its volume. */
  readonly conservesVolume?: boolean;
  /** Whether to warn when the interface leaves the fine cells that it started in. */
  readonly isGraded?: boolean;
}

/** What is noted from step to step. */
export interface Account {
  /** Of the first region, at the start and at the end of the last step. */
  readonly startingVolume: number;
  readonly volume: number;
  /** The isoperimetric ratio at the end of the last step, and its greatest rise in one. */
  readonly ratio: number;
  readonly rise: number;
  /** Whether one of the fluids has had no way in or out so far. */
  readonly isSealed: boolean;
  /** Of a fluid that has none now. */
  readonly drops?: Drops & { readonly region: number };
  /** The volume that shifts have given back to the first region. */
  readonly restored?: number;
}

/**
 * Above these, the run warns: cells crossed in a step, the shares of a volume that is gained or lost
 * and that is given back, the growth of the cut cells, and the share of the greatest speed at which a
 * contact line slides. It also warns of a drop that is fewer cells across.
 */
const warned = {
  crossing: 2,
  drift: 0.01,
  restored: 0.05,
  coarsening: 1.3,
  sliding: 0.05,
  across: 3,
};

export const accountNames = [
  "inside.volume.drift",
  "inside.volume.restored",
  "isoperimetricRatio.rise",
];

export const accountMetrics = (
  { volume, startingVolume, restored = 0, rise }: Account,
  others: Metrics,
): Metrics => ({
  ...others,
  [accountNames[0]]: startingVolume > 0 ? volume / startingVolume - 1 : 0,
  [accountNames[1]]: startingVolume > 0 ? restored / startingVolume : 0,
  [accountNames[2]]: rise,
});

function startingShape({ geometry, method, schedule }: Scene): NamedShape {
  const [{ where }, rest] = geometry.regions;
  if (!where || where.moves)
    throw new ModelError(
      "regions",
      "the flow carries the interface, so this is only its start and must not use t",
    );
  if (rest.where)
    throw new ModelError(
      "regions",
      `the flow carries one interface, so ${rest.name} is the rest and takes no "where"`,
    );
  if (geometry.domain?.moves)
    throw new ModelError(
      "domain",
      "a domain that moves does not work with an interface that the flow carries",
    );
  if (geometry.options.method === "isoparametric")
    throw new ModelError(
      "geometry",
      "isoparametric does not work on an interface that the flow carries: use curved or linear",
    );
  if (method.ghostFacets === "none")
    throw new ModelError(
      "ghostFacets",
      "a moving interface needs a ghost penalty to extend the velocity: none does not work here",
    );
  if (schedule?.scheme !== "bdf1" && schedule?.scheme !== "bdf2")
    throw new ModelError(
      "scheme",
      "an interface that the flow carries has at most second order: use bdf2 or bdf1",
    );
  return where;
}

export class TwoFluids {
  /** Of the level set and of the velocity, on the whole mesh. */
  readonly scalars: Space;
  readonly vectors: Space;
  /** The level set at the start, which is a distance. */
  readonly distance: Field;
  private readonly startingSize: number;

  constructor(
    private readonly scene: Scene,
    private readonly options: InterfaceOptions,
  ) {
    const { geometry, method } = scene;
    const { mesh } = geometry;
    const shape = startingShape(scene);
    const order = Math.max(2, method.order);
    this.scalars = lagrange(allCells(mesh), { order });
    this.vectors = lagrange(this.scalars.cells, { order, components: mesh.dim });
    // The nodal level set may have lost what is thinner than a cell.
    const exact = blaming(shape.path, [GeometryError], () =>
      cutMesh(mesh, shape.at(0), {}, geometry.detailsAt?.(0)),
    );
    for (const warning of [...exact.warnings, ...diagnose(exact)]) scene.warn(warning);
    this.distance = redistance(levelSetIn(this.scalars, shape), exact);
    this.startingSize = sizeAtCut({ cuts: [exact] });
  }

  firstAccount(cut: Cut): Account {
    const { "inside.volume": volume, isoperimetricRatio: ratio } = shapeMetrics(cut);
    return { startingVolume: volume, volume, ratio, rise: -Infinity, isSealed: true };
  }

  /** Only the first warning of a kind is given. */
  warn(kind: string, t: number, message: string): void {
    this.scene.warn(atMoment(t, message), kind);
  }

  checkCrossing(t: number, cells: number): void {
    const fault = `The interface crosses more than ${warned.crossing} cells in a step`;
    if (cells > warned.crossing)
      this.warn("crossing", t, `${fault}, which is inaccurate: shorten time.step.`);
  }

  /**
   * The one that carries the level set. The less viscous fluid has a boundary layer at the interface.
   * If that is not resolved, its wiggles would shear the level set and make waves grow: so the fluid
   * then has only its say at the interface, and the rest is continued from there.
   */
  velocityOf(solution: Solution): Float64Array {
    const { materials, instant, fields, bindings } = solution;
    checkNoTransfer(solution, instant);
    const sides = materials.map((material) => fields[imposedIn(material)?.name ?? ""]);
    const { cut } = instant.interfaces[0];
    const shares = velocityShares(materials, instant.interfaces[0], bindings);
    const values = joinedVelocity(this.vectors, instant.regions, cut, sides, shares);
    const thinner = Number(shares[1] < shares[0]);
    const share = (1 - 2 * shares[thinner]) * unresolved(materials[thinner], cut, bindings);
    const cells = instant.regions[thinner].cut.activeCells;
    if (share > 0)
      blendWithContinuation({ space: this.vectors, values }, cut.cutCells, cells, share);
    return values;
  }

  /** Follows the drops of a fluid that has no way in or out: at first of the one that has more. */
  withDrops<State extends Account>(state: State, data: ModelData, domain: Domain): State {
    const sealed = sealedFluids(data, domain);
    if (this.options.conservesVolume && sealed.length === 0)
      throw new ModelError(
        "volume",
        "both fluids can enter or leave the mesh, so neither has a volume to conserve",
      );
    const isSealed = state.isSealed && sealed.length > 0;
    if (state.drops && sealed.includes(state.drops.region))
      return { ...this.onDomain(state, domain), isSealed };
    const [drops] = sealed
      .map((region) => ({ ...dropsOf(domain.regions[region].cut), region }))
      .sort((a, b) => b.volumes.length - a.volumes.length);
    return { ...state, drops, isSealed };
  }

  /** With the same fluid's drops on another domain. */
  onDomain<State extends Account>(state: State, { regions }: Domain): State {
    if (!state.drops) return state;
    const { region } = state.drops;
    return { ...state, drops: { ...dropsOf(regions[region].cut, state.drops), region } };
  }

  /** With all levels shifted, so that the drops of a level set's domain get their volumes back. */
  restored<State extends Account & LevelSetHistory>(state: State, { interfaces }: Domain): State {
    const { drops, restored = 0 } = state;
    if (!drops) return state;
    const [{ cut, levelSet }, sign] = [interfaces[0], drops.region === 0 ? -1 : 1];
    const shift = restoringShift(drops, levelSet as Field, cut, sign);
    const levelSets: History = state.levelSets.map((level) => ({
      ...level,
      values: combination([level.values, shift], [1, 1]),
    }));
    const excess = drops.volumes.reduce((sum, volume, i) => sum + volume - drops.targets[i], 0);
    return { ...state, levelSets, restored: restored + sign * excess };
  }

  endOfStep<State extends Account & LevelSetHistory>(state: State, solution: Solution): State {
    const { instant } = solution;
    const [t, { cut, levelSet }] = [instant.t, instant.interfaces[0]];
    const { startingVolume, velocities, isSealed, restored = 0 } = state;
    const shape = shapeMetrics(cut);
    const { "inside.volume": volume, "outside.volume": rest, isoperimetricRatio: ratio } = shape;
    const smaller = Math.min(startingVolume, volume + rest - startingVolume) || Infinity;
    const cure = "refine the mesh or shorten time.step";
    if (isSealed && Math.abs(volume - startingVolume) > warned.drift * smaller)
      this.warn("drift", t, `A phase's volume has drifted by more than 1 %: ${cure}.`);
    if (Math.abs(restored) > warned.restored * smaller) {
      const fault = "More than 5 % of a phase's volume was lost or gained, and has been put right";
      this.warn("restored", t, `${fault}, so its shape is in doubt: ${cure}.`);
    }
    this.checkDrops(state, instant);
    const velocity = { space: this.vectors, values: velocities[0].values };
    if (
      !isSealed &&
      slidesAlongInflow(
        solution,
        levelSet as Field,
        velocity,
        warned.sliding * greatestSpeed(solution),
      )
    ) {
      const fault = "The flow moves the interface along a boundary through which fluid enters";
      const effect = "The fluids keep entering where they did, which bends the interface there";
      this.warn("inflow", t, `${fault}. ${effect}: move that boundary away, or close it.`);
    }
    if (
      this.options.isGraded &&
      sizeAtCut({ cuts: [cut] }) > warned.coarsening * this.startingSize
    ) {
      const cure = "widen mesh.grade, or name the region that it passes with where";
      this.warn(
        "coarse cells",
        t,
        `The interface has left the cells graded for its start: ${cure}.`,
      );
    }
    return { ...state, volume, ratio, rise: Math.max(state.rise, ratio - state.ratio) };
  }

  /** The total volume hides what happens to a small drop. */
  private checkDrops({ drops }: Account, { interfaces: [{ cut }], t }: Domain): void {
    if (!drops) return;
    const { mesh, boundary, cutCells } = cut;
    const solid = mesh.axisymmetric ? 3 : mesh.dim;
    const widths = overDrops(drops, boundary, "h").map(
      (size, i) => (2 * solid * drops.volumes[i]) / size,
    );
    const small = widths.findIndex((cells) => cells < warned.across);
    const cell = cutCells.indices.find((each) => small >= 0 && drops.dropOf[each] === small);
    if (cell === undefined) return;
    const [place, cells] = [formatPoint(cellCentroid(mesh, cell)), widths[small]];
    const h = Number(((cellSize(mesh, cell) * cells) / (warned.across + 1)).toPrecision(1));
    this.warn(
      "small drop",
      t,
      `A drop near ${place} is only ${Number(cells.toPrecision(2))} cells across. The mesh cannot hold it: its shape, speed and volume are in doubt, and it may vanish. Use h ≤ ${h} there.`,
    );
  }
}
