// The key `motion`: a front that the solution moves.
import { CaseError } from "../model/errors.js";
import type { Motion } from "../model/motion.js";
import { movingFront } from "../motions/level-set/front.js";
import { givenUnder } from "./constants.js";
import type { DiscreteCase } from "./keys.js";

/** The motion that a case's `motion` states, if it has that key. */
export function frontOf({ motion, time, boundary = {}, domain }: DiscreteCase): Motion | undefined {
  if (!motion) return undefined;
  const { of, keep, ...formulas } = motion;
  if (!time) throw new CaseError(["motion"], 'a front moves in time: add "time"');
  const moved = of ?? (domain === undefined ? "interface" : "cut");
  const wall = [moved, "cut"].find((name) => name in boundary);
  const condition = moved !== "interface" && wall && boundary[wall];
  if (condition === "slip" || condition === "no-slip")
    throw new CaseError(
      ["boundary", wall as string],
      `${condition} needs the wall's velocity before the solution is known: write dirichlet, which is 0 for a wall that erodes or grows`,
    );
  return movingFront({
    ...givenUnder(formulas, "motion"),
    of: { value: of, path: of === undefined ? ["motion"] : ["motion", "of"] },
    keepsVolume: keep === "volume",
  });
}
