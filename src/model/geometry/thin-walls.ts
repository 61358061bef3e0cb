// Gives the two sides of a thin wall their own unknowns. A domain whose cells or ghost facets would join them is
// moved to a mesh with a cell for each connected piece. Any other stays as it is.
import { cellsOf } from "../../fem/coverage.js";
import type { Cut } from "../../geometry/cut.js";
import { hasNarrowGap, joinedWalls } from "../../geometry/diagnosis/joined-walls.js";
import { tipAt } from "../../geometry/diagnosis/thickness.js";
import { isEmptyMeasure } from "../../geometry/measure.js";
import { probeOf } from "../../geometry/probe.js";
import { levelSetsOf } from "../../geometry/shape.js";
import { splitCut } from "../../geometry/split-cut.js";
import { splittingOf } from "../../geometry/splitting.js";
import { viewOf, withCutCells } from "../../geometry/views.js";
import { Cache } from "../../formula/cache.js";
import type { GhostFacetChoice } from "../../methods/extension/extension.js";
import { pressureOf } from "../equation.js";
import { asGiven, CaseError } from "../errors.js";
import { startLevel } from "../history.js";
import type { Model } from "../model.js";
import type { Kinematics } from "../motion.js";
import type { Scene } from "../setup.js";
import { type Domain, domainAtRest } from "./domain.js";

/** The same regions on the split mesh. Their fields reach no further than their cut cells. */
function split(domain: Domain, facets: GhostFacetChoice): Domain {
  const splitting = splittingOf(domain.whole.cut);
  const known = new Cache<Cut, Cut>();
  const own = (cut: Cut): Cut => known.get(cut, () => splitCut(cut, splitting));
  const interfaces = domain.interfaces.map((each) => {
    const cut = own(each.cut);
    return { ...each, cut: viewOf(cut, { cutCells: () => cellsOf(cut.boundary) }) };
  });
  const regions = domain.regions.map(({ cut, outline }, i) => {
    const meeting = interfaces.filter(({ between }) => between[0] === i);
    const grown = (given: Cut): Cut =>
      meeting.reduce((all, each) => withCutCells(all, each.cut.cutCells), own(given));
    return { cut: grown(cut), outline: grown(outline) };
  });
  const cuts = regions.map(({ cut }) => cut);
  return domainAtRest(
    { whole: own(domain.whole.cut), regions, interfaces, cuts },
    domain.t,
    facets,
  );
}

/** What keeps a model's cells from being split, if anything does. */
function obstacleOf(
  { motion, equation, terms = [] }: Model,
  { geometry, method, schedule, isOnSurfaces }: Scene,
  { splitsCells, changingCells }: Kinematics,
): string | undefined {
  if (isOnSurfaces) return "unknowns that all lie on surfaces";
  if (geometry.mesh.stack) return "overlapping meshes";
  if (!splitsCells) return motion.name;
  if (geometry.isFictitious) return "a fictitious domain";
  if (geometry.options.method === "isoparametric") return "isoparametric geometry";
  if (method.ghostFacets === "global" || method.ghostFacets === "swept")
    return `${method.ghostFacets} ghost facets, which join its two sides`;
  if (!changingCells || !schedule) return undefined;
  const volumes = ["domain", "global", ...geometry.regions.map(({ name }) => name)];
  const other = !schedule.scheme.startsWith("bdf")
    ? schedule.scheme
    : terms.some(({ rate }) => rate !== undefined)
      ? "a rate term"
      : Object.values(equation.fields).some(({ on = "domain" }) => !volumes.includes(on)) &&
        "an unknown on a surface";
  return other ? `${other} on a domain that moves` : undefined;
}

/** Mass leaks with a pressure. The velocity is the same on both sides, unless it may slip. */
function onlyPressureLeaks({ equation, boundary = {}, mesh }: Model): boolean {
  const sticks = ([name, input]: [string, (typeof boundary)[string]]): boolean => {
    const { value } = asGiven(input, name);
    const isGiven = value === "no-slip" || (typeof value === "object" && "dirichlet" in value);
    return isGiven || name === "box" || mesh.boundaries.has(name);
  };
  return pressureOf(equation) !== undefined && Object.entries(boundary).every(sticks);
}

/** In cells. A moving body with a wedge this short, such as a trailing edge, gains more from tapered facets. */
const movingWedge = 20;

const hasBareWall = ({ faces, mesh, shape }: Cut): boolean =>
  mesh.stack && shape
    ? levelSetsOf(shape).some(({ isWall }) => isWall)
    : faces.some(({ levelSet, measure }) => levelSet.isWall && !isEmptyMeasure(measure()));

/** Makes a motion split the domains that need it. If the first does, all are split. */
export function separatingWalls(kinematics: Kinematics, scene: Scene, model: Model): Kinematics {
  const { domain: outline } = scene.geometry;
  if (!outline) return kinematics;
  const obstacle = obstacleOf(model, scene, kinematics);
  const reach = onlyPressureLeaks(model) ? "current" : "extended";
  function needsSplit({ whole }: Domain): boolean {
    const [{ cells, facets }, isBare] = [whole[reach], hasBareWall(whole.cut)];
    if (isBare && obstacle)
      throw new CaseError(
        outline?.path ?? [],
        `a wall of no thickness does not work with ${obstacle}`,
      );
    if (isBare || obstacle) return isBare;
    const { shape, mesh } = whole.cut;
    const joined = joinedWalls(whole.cut, cells, facets);
    if (kinematics.changingCells)
      return joined.some(
        ({ chord, cellWidth }) =>
          tipAt(probeOf(shape, mesh), chord, cellWidth, movingWedge) !== "wedge",
      );
    // Two grains that barely overlap close a gap, though no faces look at each other across them.
    return (
      joined.length > 0 ||
      (hasNarrowGap(whole.cut) && splittingOf(whole.cut).mesh.vertexCount > mesh.vertexCount)
    );
  }
  const domainOf = kinematics.domain.bind(kinematics);
  const known = new WeakMap<Domain["regions"], Domain | undefined>();
  const first = domainOf(kinematics.start, startLevel);
  const isAlways = needsSplit(first);
  const facets = scene.method.ghostFacets;
  kinematics.domain = (state, level) => {
    const isFirst = state === kinematics.start && level === startLevel;
    const given = isFirst ? first : domainOf(state, level);
    if (!known.has(given.regions))
      known.set(given.regions, isAlways || needsSplit(given) ? split(given, facets) : undefined);
    const own = known.get(given.regions);
    return own ? { ...given, ...own, t: given.t, unsplit: given } : given;
  };
  return kinematics;
}
