// The narrow gaps between free bodies and whatever they may run into.
import { cutMesh } from "../../geometry/cut-mesh.js";
import { isEmptyMeasure } from "../../geometry/measure.js";
import { vectorAt } from "../../geometry/normals.js";
import { probeOf } from "../../geometry/probe.js";
import type { Shape } from "../../geometry/shape.js";
import { addScaled, cross, dot, norm, scaled, type Vector } from "../../geometry/simplex.js";
import { outerFacets } from "../../mesh/axis.js";
import { facetNormal, localFacet } from "../../mesh/cell-map.js";
import { facetVertices, type Mesh } from "../../mesh/mesh.js";
import { withinPeriods } from "../../mesh/periodic.js";
import { difference, type FacetSet, facetSetOf, intersection } from "../../mesh/sets.js";
import { type PlacedBody, type Poses, screwOf } from "../geometry/bodies.js";
import type { Contact } from "../geometry/domain.js";
import type { Geometry } from "../geometry/partition.js";
import { inSpace } from "./inertia.js";
import { inThree, outlineOf } from "./outline.js";
import { freeBodiesOf, type FreeBody, power } from "./speeds.js";

/** At one point of a free body's outline. */
export interface Gap extends Pick<Contact, "sides"> {
  /** The two things that it lies between, in words. */
  readonly pair: string;
  readonly point: number;
  readonly width: number;
  /** The least width that is allowed. */
  readonly clearance: number;
  /** How fast it widens by a motion that is given. */
  readonly given: number;
}

/** A point's distance from an obstacle and the direction away from that. `own` is how fast the obstacle recedes. */
type Distance = (point: Vector) => { width: number; normal: Vector; own?: number } | undefined;

interface Obstacle {
  readonly name: string;
  readonly body?: PlacedBody;
  /** Nothing if it is not within some distance of a point. */
  near(centre: Vector, distance: number, t: number, poses?: Poses): Distance | undefined;
}

const distanceBetween = (a: Vector, b: Vector): number => norm(addScaled(a, b, -1));

/** Each facet counts for the points in front of it. */
function sideObstacle(name: string, { mesh, indices }: FacetSet): Obstacle {
  const { dim, vertices, facetCells } = mesh;
  const facets = [...indices].map((facet) => {
    const corners = facetVertices(mesh, facet).map((vertex) => vectorAt(vertices, dim, vertex));
    const middle = corners.reduce((sum, corner) => addScaled(sum, corner, 1 / dim), [0, 0, 0]);
    const [cell, outward] = [facetCells[2 * facet], new Float64Array(dim)];
    facetNormal(mesh, cell, localFacet(mesh, cell, facet), outward);
    const radius = Math.max(...corners.map((corner) => distanceBetween(corner, middle)));
    return { middle, radius, normal: scaled(inThree(outward), -1) };
  });
  return {
    name,
    near(centre, distance) {
      const near = facets.filter(
        ({ middle, radius }) => distanceBetween(centre, middle) < distance + radius,
      );
      if (near.length === 0) return undefined;
      return (point) => {
        let least: ReturnType<Distance>;
        for (const { middle, radius, normal } of near) {
          const offset = addScaled(point, middle, -1);
          const width = dot(offset, normal);
          const isInFront =
            width > -radius && dot(offset, offset) - width ** 2 <= 1.01 * radius ** 2;
          if (isInFront && width < (least?.width ?? Infinity)) least = { width, normal };
        }
        return least;
      };
    },
  };
}

/** By the level sets' own first-order distances, which are good near the surface. */
function shapeObstacle(
  mesh: Mesh,
  name: string,
  shapeAt: (t: number, poses?: Poses) => Shape,
  pause?: number,
): Obstacle {
  const { dim } = mesh;
  return {
    name,
    near(centre, distance, t, poses) {
      const probe = probeOf(shapeAt(t, poses), mesh);
      const box = Float64Array.from(
        [-1, 1].flatMap((side) => centre.slice(0, dim).map((x) => x + side * distance)),
      );
      if (probe.sideOf(box) > 0) return undefined;
      const before = pause && probeOf(shapeAt(t - pause), mesh);
      return (given) => {
        const [point, normal] = [Float64Array.from(given.slice(0, dim)), new Float64Array(dim)];
        const width = probe.evaluate(point, normal);
        return {
          width,
          normal: inThree(normal),
          own: before ? (width - before.evaluate(point)) / pause : 0,
        };
      };
    },
  };
}

function sidesOf(mesh: Mesh): [string, FacetSet][] {
  let rest = outerFacets(mesh);
  const named = [...mesh.boundaries].map(([name, facets]): [string, FacetSet] => {
    const own = intersection(facetSetOf(mesh, facets), rest);
    rest = difference(rest, own);
    return [name, own];
  });
  return [...named, ["box", rest]];
}

/** A motion that changes a gap by less than this share of the wall's speed cannot keep it open. */
const leastLever = 0.1;

export interface GapFinder {
  /** The free bodies that reach into a wall at the start. */
  readonly embedded: readonly FreeBody[];
  /** Those that are within `reach` of their clearances. */
  find(t: number, poses: Poses, reach: number): Gap[];
}

/** What overlaps at the start may go on doing so, and what is closer than the clearance may stay so. */
export function gapFinder(geometry: Geometry, end: number): GapFinder {
  const { mesh, container, bodies = [] } = geometry;
  const free = freeBodiesOf(geometry);
  const sides = sidesOf(mesh).map(([name, facets]) => ({
    facets,
    obstacle: sideObstacle(`the side "${name}"`, facets),
  }));
  const wall =
    container &&
    shapeObstacle(
      mesh,
      "the domain's wall",
      (t) => ({ kind: "not", shape: container.at(t) }),
      container.moves ? 1e-7 * end : 0,
    );
  const others = bodies.map((body) => ({ ...shapeObstacle(mesh, body.name, body.shapeAt), body }));

  function gapsOf(
    body: FreeBody,
    obstacle: Obstacle,
    clearance: number,
    reach: number,
    t: number,
    poses?: Poses,
  ): Gap[] {
    const [{ points, radius }, centre] = [outlineOf(mesh, body), body.copies[0].centreAt(t, poses)];
    const range = radius + clearance + reach;
    const other = obstacle.body;
    const centres = other?.copies.map((copy) => copy.centreAt(t, poses)) ?? [];
    if (
      other?.freedom &&
      centres.every((each) => distanceBetween(each, centre) > range + outlineOf(mesh, other).radius)
    )
      return [];
    const distanceOf = obstacle.near(centre, range, t, poses);
    if (!distanceOf) return [];
    const { axes } = body.motionAt(t, poses);
    return points.flatMap((own, i): Gap[] => {
      const arm = inSpace(axes, own);
      const point = addScaled(centre, arm, 1);
      const {
        width = Infinity,
        normal = [],
        own: receding = 0,
      } = distanceOf(other ? point : inThree(withinPeriods(mesh, point))) ?? {};
      if (!(width < clearance + reach)) return [];
      const sides = [{ body: body.name, direction: [...normal, ...cross(arm, normal)] }];
      let given = receding;
      if (other) {
        const lever = centres
          .map((each) => addScaled(point, each, -1))
          .reduce((a, b) => (norm(b) < norm(a) ? b : a));
        const direction = [...normal, ...cross(lever, normal)].map((entry) => -entry);
        if (other.freedom) sides.push({ body: other.name, direction });
        else given = power(direction, screwOf(other.motionAt(t)));
      }
      return [
        { pair: `${body.name} and ${obstacle.name}`, point: i, width, clearance, given, sides },
      ];
    });
  }

  const embedded = new Set<FreeBody>();
  const pairs = free.flatMap((body, i) => {
    const { cellSize } = outlineOf(mesh, body);
    const cut = cutMesh(mesh, body.shapeAt(0), { order: 2 });
    const clear = sides.filter(({ facets }) => isEmptyMeasure(cut.onBoundaryFacets(facets)));
    if (clear.length < sides.length) embedded.add(body);
    const later = others.filter(
      (other) => !free.slice(0, i + 1).some((each) => each === other.body),
    );
    return [...clear.map(({ obstacle }) => obstacle), ...(wall ? [wall] : []), ...later].flatMap(
      (obstacle) => {
        const asked = [body, obstacle.body].flatMap((each) => each?.freedom?.clearance ?? []);
        const wanted = asked.length > 0 ? Math.max(...asked) : cellSize / 2;
        const clearance = gapsOf(body, obstacle, wanted, 0, 0).reduce(
          (least, { width }) => Math.min(least, width),
          wanted,
        );
        if (clearance > -0.01 * cellSize)
          return [{ body, obstacle, clearance: Math.max(0, clearance) }];
        if (obstacle === wall) embedded.add(body);
        return [];
      },
    );
  });

  const byName = new Map(free.map((body) => [body.name, body]));
  const canYield = ({ body: name, direction }: Gap["sides"][number]): boolean => {
    const body = byName.get(name) as FreeBody;
    const { radius } = outlineOf(mesh, body);
    const relative = direction.map((entry, i) => (i < 3 ? entry : entry / radius));
    return body.freedom.modes.some((mode) => Math.abs(power(mode, relative)) > leastLever);
  };
  return {
    embedded: [...embedded],
    find: (t, poses, reach) =>
      pairs
        .flatMap(({ body, obstacle, clearance }) =>
          gapsOf(body, obstacle, clearance, reach, t, poses),
        )
        .filter(({ sides }) => sides.some(canYield)),
  };
}
