// A free body that can change the volume of an enclosure feels its pressure, which then is not free.
import { integrateByCell } from "../../fem/integrate.js";
import { cellsOf } from "../../fem/coverage.js";
import type { Measure } from "../../geometry/measure.js";
import { type CellSet, union } from "../../mesh/sets.js";
import type { BoundaryPart } from "../conditions/boundary.js";
import { rigidNumbers } from "../geometry/bodies.js";
import type { Domain } from "../geometry/domain.js";
import { outlineOf } from "./outline.js";

type Wall = BoundaryPart & { readonly measure: Measure };

/** A net flux below this share of a wall's size times its speed is an error of the cut. */
const negligible = 1e-3;

/** For each motion that a body is free to make: the flux through its wall in some cells, relative to the wall. */
function fluxesOf(walls: readonly Wall[], { t, poses }: Domain): ((cells: CellSet) => number)[] {
  const bodies = new Set(walls.flatMap(({ body }) => body?.free ?? []));
  return [...bodies].flatMap((free) => {
    const own = walls.filter(({ body }) => body?.free === free);
    const { mesh } = own[0].measure;
    const { radius } = outlineOf(mesh.copies?.original ?? mesh, free);
    return free.freedom.modes.map((mode) => {
      const motion = {
        ...free.motionAt(t, poses),
        velocity: mode.slice(0, 3),
        angularVelocity: mode.slice(3).map((each) => each / radius),
      };
      const pieces = own.flatMap(({ measure, body, velocity = [] }) => {
        const numbers = { ...rigidNumbers(motion, body?.centreAt(t, poses) ?? []), wall: velocity };
        const [fluxes, sizes] = ["dot(wall, n)", "1"].map((text) =>
          integrateByCell(measure, text, numbers),
        );
        return [...cellsOf(measure).indices].map((cell) => ({
          cell,
          flux: fluxes[cell],
          size: sizes[cell],
        }));
      });
      const size = pieces.reduce((sum, piece) => sum + piece.size, 0);
      return (cells) =>
        pieces.reduce((sum, { cell, flux }) => sum + cells.mask[cell] * flux, 0) / size;
    });
  });
}

/** Of some enclosures, those whose pressure is still free. The two sides of a piston are one. */
export function besidePistons(
  enclosures: CellSet[],
  walls: readonly Wall[],
  domain: Domain,
): CellSet[] {
  if (enclosures.length === 0) return enclosures;
  const fluxes = fluxesOf(walls, domain);
  const changes = (flux: (typeof fluxes)[number], cells: CellSet): boolean =>
    Math.abs(flux(cells)) > negligible;
  const joined = fluxes.reduce((parts, flux) => {
    const sides = parts.filter((part) => changes(flux, part));
    return sides.length > 1
      ? [...parts.filter((part) => !sides.includes(part)), sides.reduce(union)]
      : parts;
  }, enclosures);
  return joined.filter((part) => !fluxes.some((flux) => changes(flux, part)));
}
