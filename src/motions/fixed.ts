import { domainAtRest, type Motion, partitionOf } from "../toolkit.js";

/** The shapes stay as they are at t = 0. */
export const fixed: Motion<null> = {
  name: "a fixed domain",
  gives: ["a domain at rest", "a boundary speed that is known beforehand", "a motion in time"],
  prepare({ geometry, method }) {
    const domain = domainAtRest(partitionOf(geometry, 0), 0, method.ghostFacets);
    return { start: null, speed: 0, domain: (_, { t }) => ({ ...domain, t }) };
  },
};
