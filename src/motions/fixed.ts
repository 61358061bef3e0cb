import {
  coverBy,
  type Domain,
  domainAtRest,
  domainOf,
  type Motion,
  partitionOf,
  subdomainOf,
  type TimeLevel,
  whileSame,
} from "../toolkit.js";

/** The shapes stay as they are at t = 0. */
export const fixed: Motion<null> = {
  name: "a fixed domain",
  gives: ["a domain at rest", "a boundary speed that is known beforehand", "a motion in time"],
  prepare({ geometry, method }) {
    const first = domainAtRest(partitionOf(geometry, 0), 0, method.ghostFacets);
    const latest = whileSame<Domain>();
    // Where the data's creases move, the same cells need other rules.
    const recut = (t: number): Domain =>
      domainOf(partitionOf(geometry, 0, { t }), t, (cut, region) => {
        const { current, reserved } = subdomainOf(first, region);
        return coverBy(current, cut, reserved);
      });
    const domain = (_: null, { t }: TimeLevel): Domain =>
      geometry.creasesMove && t > 0 ? latest([t], () => recut(t)) : { ...first, t };
    return { start: null, speed: 0, domain, splitsCells: true };
  },
};
