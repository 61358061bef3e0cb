// Why an optimisation has ended, in words.
import { formatPoint, type Stopped } from "../../toolkit.js";
import type { Iterate, Search } from "./problem.js";

export type Ending =
  "target" | "stationary" | "resolved" | "iterations" | "stalled" | "constraints" | "vanished";

const short = (value: number, digits = 6): string => String(Number(value.toPrecision(digits)));

/** Those that miss their bounds by more than the figures show. */
function missedConstraints({ constraints }: Search, { analysis }: Iterate): string {
  const missed = constraints.flatMap(({ text, side, bound }, i) => {
    const value = analysis.values[i + 1];
    const miss = side === "max" ? value - bound : side === "min" ? bound - value : value - bound;
    if ((side && miss <= 0) || short(value, 5) === short(bound, 5)) return [];
    const wanted = side === "max" ? "at most " : side === "min" ? "at least " : "";
    return [`${text} is ${short(value)} and should be ${wanted}${short(bound)}`];
  });
  return missed.join("; ");
}

export function explained(
  search: Search,
  iterate: Iterate,
  reason: Ending,
  iterations: number,
  stationarity: number,
  target = 0,
): Stopped {
  const cost = `the cost is ${short(iterate.analysis.values[0])}`;
  const after = `after ${iterations} iteration${iterations === 1 ? "" : "s"}`;
  const slope = `${stationarity.toExponential(1)} of its size at the start`;
  const missed = missedConstraints(search, iterate);
  const contact = search.designs.outlineOf?.(iterate.design).contact;
  const pressed = contact
    ? ` The shape has come to the mesh's boundary near ${formatPoint(contact)}, and is kept from crossing it: enlarge the mesh.`
    : "";
  const best = "The best design so far is kept.";
  const messages: Record<Ending, string> = {
    target: `Converged: ${cost} ${after}, within the tolerance ${short(target)}.`,
    stationary: `Converged: ${cost} ${after}, and the gradient is ${slope}.`,
    resolved: `Converged as far as the discretization resolves: ${cost} ${after}, and the gradient is ${slope}.`,
    iterations: `Not converged: ${cost} at the cap of ${after.slice(6)}, and the gradient is ${slope}.${missed && ` ${missed}.`} Raise optimize.iterations; --resume goes on from here.`,
    stalled: `Not converged: no step lowers the cost to speak of, though the gradient is still ${slope}: ${cost}. ${best} The cost may have a kink here, or the design a detail that the mesh does not resolve: refine the mesh, or start from another design.`,
    constraints: `Not converged: no step brings the design nearer to its constraints: ${missed}. They may contradict each other, or be out of this design's reach. The design that comes nearest is kept.`,
    vanished: `Not converged: the shape has shrunk to less than a cell ${after}. ${best} There ${cost}. If the least cost is that of no shape at all, add a constraint such as its volume; otherwise refine the mesh.`,
  };
  const converged = ["target", "stationary", "resolved"].includes(reason);
  if (!contact || reason === "constraints" || reason === "iterations")
    return { reason, message: messages[reason] + pressed, converged };
  return { reason: "box", message: `It stopped ${after}: ${cost}.${pressed}`, converged: false };
}
