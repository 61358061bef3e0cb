// What a run with free bodies must tell of.
import { atMoment } from "../errors.js";
import type { Scene } from "../setup.js";
import type { Solution } from "../solution.js";
import { inertiaOf, measureInertia } from "./inertia.js";
import { outlineOf } from "./outline.js";
import { sizeAtBody } from "./poses.js";
import type { Touch } from "./repulsion.js";
import { freeBodiesOf, type FreeBody } from "./speeds.js";

/** The growth of the cells at a body, and the change of its volume in the domain. */
const warned = { coarsening: 1.3, volume: 0.01 };

/** `embedded` are the bodies that reach into a wall. */
export function watchBodies(
  { geometry, warn }: Scene,
  embedded: readonly FreeBody[],
  isGraded: boolean,
): (solution: Solution, contacts: readonly Touch[]) => void {
  return ({ instant: { t, poses, whole } }, [contact]) => {
    const tell = (kind: string, message: string): void => warn(atMoment(t, message), kind);
    if (contact) {
      const gap = `a gap of ${Number(contact.clearance.toPrecision(2))}`;
      tell(
        "repulsion",
        `A repulsion has begun to keep ${gap} between ${contact.pair}. From here on the motion depends on that clearance; each body's metric "repulsion" shows when it acts.`,
      );
    }
    for (const body of isGraded ? freeBodiesOf(geometry) : [])
      if (sizeAtBody(whole.cut, body) > warned.coarsening * outlineOf(geometry.mesh, body).cellSize)
        tell(
          "coarse cells",
          `${body.name} has left the fine cells that it started in. Name the region that it passes under mesh.grade, with "where".`,
        );
    for (const body of embedded) {
      // A plate of no thickness has no mass to keep.
      const { cellSize } = outlineOf(geometry.mesh, body);
      if (inertiaOf(geometry, body).volume < 1e-6 * cellSize ** geometry.mesh.dim) continue;
      const ratio =
        measureInertia(geometry, body, t, poses).volume / inertiaOf(geometry, body).volume;
      if (Math.abs(ratio - 1) > warned.volume)
        tell(
          "mass",
          `${body.name} moves through a wall. It keeps the mass of the part that lay in the domain at the start, though that part has changed.`,
        );
    }
  };
}
