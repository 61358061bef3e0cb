// Which numbers differ from their pins by more than another machine's round-off could make them.
//
// The tolerances come from runs in which sqrt, sin, exp and their like were wrong in the last bit.
// That moved metrics by up to 2e-7 of their size, or by 4e-13 where they are small or round-off.
const relative = 1e-6;
const absolute = 1e-11;
/** An optimiser magnifies round-off, to 4e-4 in those runs. Counts below 100 are still exact. */
const ofOptimiser = 1e-2;
/** Above this a condition number is itself round-off, and its run's errors moved by 3e-6. */
const illConditioned = 1e10;
const ofIllConditioned = 1e-4;

function toleranceOf(run) {
  if ("iterations" in run) return ofOptimiser;
  return run.conditionNumber > illConditioned ? ofIllConditioned : relative;
}

function changesInRun(pinned, now) {
  return Object.keys({ ...pinned, ...now }).flatMap((name) => {
    const [before, after] = [pinned[name], now[name]];
    if (before === undefined) return { text: `${name} is new` };
    if (after === undefined) return { text: `${name} is gone` };
    if (name === "conditionNumber" && Math.min(before, after) > illConditioned) return [];
    const difference = Math.abs(after - before);
    if (difference <= toleranceOf(pinned) * Math.abs(before) + absolute) return [];
    const size = difference / Math.abs(before);
    const [was, is] = [before, after].map((value) => Number(value.toPrecision(8)));
    return { size, text: `${name} was ${was}, is ${is} (relative ${size.toExponential(1)})` };
  });
}

/** In words and the largest first, between two maps from a run's label to its numbers. */
export function changes(pinned, now) {
  return Object.keys({ ...pinned, ...now })
    .flatMap((label) => {
      const found =
        pinned[label] && now[label]
          ? changesInRun(pinned[label], now[label])
          : [{ text: `the run is ${now[label] ? "new" : "gone"}` }];
      return found.map(({ size = Infinity, text }) => ({
        size,
        text: label ? `[${label}] ${text}` : text,
      }));
    })
    .sort((a, b) => b.size - a.size)
    .map(({ text }) => text);
}
