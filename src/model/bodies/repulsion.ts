// The repulsion that keeps bodies apart. It is the least force that keeps each gap from losing more
// than its excess over the clearance in about two steps: an inelastic contact without friction, after
// Maury, "A time-stepping scheme for inelastic collisions".
import { type BodyMotion, type Poses, screwOf } from "../geometry/bodies.js";
import type { Contact } from "../geometry/domain.js";
import type { Solution } from "../solution.js";
import type { Gap } from "./gaps.js";
import { freeBodiesOf, power, solvedMotion } from "./speeds.js";

export type Touch = Contact & Pick<Gap, "pair" | "point" | "clearance">;

/** The time in which a gap may close, times the scheme's weight. With less, the gap would overshoot. */
const closingTime = 3;

const mostSolves = 12;

/** The share of the clearance by which a gap may fall short unnoticed. */
const slack = 0.01;

export const wideningOf = (
  { sides }: Pick<Contact, "sides">,
  motions: ReadonlyMap<string, BodyMotion>,
): number =>
  sides.reduce(
    (sum, { body, direction }) => sum + power(direction, screwOf(motions.get(body) as BodyMotion)),
    0,
  );

/**
 * Finds the gaps at which the repulsion acts, starting from those of the last level. `solve` is last
 * called with the ones that are returned.
 */
export function settleContacts(
  gaps: readonly Gap[],
  poses: Poses,
  before: readonly Touch[],
  solve: (contacts: readonly Touch[]) => Solution,
): readonly Touch[] {
  const weight = [...poses.values()][0].past?.weight as number;
  // A gap is as wide as it was found, plus what the speeds add beyond the expected ones.
  const all = gaps.map(({ pair, point, clearance, sides, width, given }): Touch => {
    const expected = wideningOf({ sides }, poses) + given;
    return {
      pair,
      point,
      clearance,
      sides,
      least: (expected - weight * (width - clearance)) / (1 + closingTime) - given,
    };
  });
  const worst = (among: readonly Touch[], motions: ReadonlyMap<string, BodyMotion>): Touch[] => {
    const byPair = new Map<string, Touch>();
    const shortfall = (touch?: Touch): number =>
      touch ? touch.least - wideningOf(touch, motions) : -Infinity;
    for (const touch of among)
      if (shortfall(touch) > shortfall(byPair.get(touch.pair))) byPair.set(touch.pair, touch);
    return [...byPair.values()];
  };
  const earlier = ({ pair }: Touch): Touch[] => before.filter((each) => each.pair === pair);
  // A single point of contact wanders over a round wall.
  let active = [
    ...worst(
      all.filter((touch) => earlier(touch).length === 1),
      poses,
    ),
    ...all.filter(
      (touch) =>
        earlier(touch).length > 1 && earlier(touch).some(({ point }) => point === touch.point),
    ),
  ];
  for (let solves = 1; ; solves++) {
    const solution = solve(active);
    if (all.length === 0) return active;
    const motions = new Map(
      freeBodiesOf(solution.materials[0].geometry).map((body) => [
        body.name,
        solvedMotion(body, solution),
      ]),
    );
    const pushing = active.filter((touch) => wideningOf(touch, motions) < touch.least);
    const closing = all.filter(
      (touch) =>
        !active.includes(touch) &&
        wideningOf(touch, motions) <
          touch.least - (slack * weight * touch.clearance) / (1 + closingTime),
    );
    if ((pushing.length === active.length && closing.length === 0) || solves === mostSolves)
      return active;
    active = [...pushing, ...worst(closing, motions)];
  }
}
