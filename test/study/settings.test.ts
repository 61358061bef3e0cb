import { expect, test } from "vitest";
import { withoutNulls } from "../../src/case/data.js";
import { applySettings, originOf } from "../../src/study/settings.js";

const base = {
  mesh: { box: "box", h: 1, grade: [{ h: 2 }, { h: 3 }] },
  boundary: { top: "slip", cut: { dirichlet: 0 } },
};
const variation = (path, value) => ({ base, settings: [{ path, value, origin: ["flag"] }] });
const set = (path, value) => withoutNulls(applySettings(variation(path, value)));

test.each([
  ["element.order", 3, { element: { order: 3 } }],
  ["mesh.cells", 8, { mesh: { box: "box", cells: 8, grade: base.mesh.grade } }],
  ["mesh.file", "a.msh", { mesh: { file: "a.msh", grade: base.mesh.grade } }],
  ["mesh.grade[1].h", 9, { mesh: { ...base.mesh, grade: [{ h: 2 }, { h: 9 }] } }],
  ["mesh.grade.0", null, { mesh: { ...base.mesh, grade: [{ h: 3 }] } }],
  ["mesh.grade", null, { mesh: { box: "box", h: 1 } }],
  ["time.end", null, {}],
  ["boundary.cut.neumann", 1, { boundary: { top: "slip", cut: { neumann: 1 } } }],
  ["boundary.top.dirichlet", 1, { boundary: { ...base.boundary, top: { dirichlet: 1 } } }],
  ["expect.error.u.L2.max", 1, { expect: { "error.u.L2": { max: 1 } } }],
  ["expect.oscillation.max.max", 1, { expect: { "oscillation.max": { max: 1 } } }],
  ["expect.oscillation.max", { max: 1 }, { expect: { "oscillation.max": { max: 1 } } }],
])("sets %s to %j, and leaves the original alone", (path, value, change) => {
  const original = structuredClone(base);
  expect(set(path, value)).toEqual({ ...base, ...change });
  expect(base).toEqual(original);
});

test.each(["mesh.grade.h", "mesh.grade.5", "mesh..h", ""])("refuses the path %j", (path) => {
  expect(() => set(path, 1)).toThrow(expect.objectContaining({ path: ["flag"] }));
});

test.each(["__proto__.leak", "constructor.prototype.leak"])("takes %s as plain keys", (path) => {
  expect(Object.keys(applySettings(variation(path, 1)))).toContain(path.split(".")[0]);
  expect({}.leak).toBeUndefined();
});

test("traces a fault to the setting or to the case", () => {
  const changed = variation("time.window", [1, 2]);
  expect(originOf(changed, ["time", "window", 1])).toEqual(["flag", 1]);
  expect(originOf(changed, ["time", "step"])).toEqual(["flag"]);
  expect(originOf(changed, ["mesh", "h"])).toEqual(["case", "mesh", "h"]);
});
