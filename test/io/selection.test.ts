import { expect, test } from "vitest";
import { describe } from "../../src/io/report/selection.js";

test("settings are put in words, with a key only where the value needs one", () => {
  const set = { facets: "global", flow: "ν = 0.01 with grad-div", layers: 2 };
  expect(describe(set, Object.keys(set))).toBe("global, ν = 0.01 with grad-div, layers = 2");
});
