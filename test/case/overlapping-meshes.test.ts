import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parseGmsh } from "../../src/io/gmsh/gmsh.js";
import { runCase } from "../../src/study/run.js";
import { checkpointOf, metricsOf, quietMetrics, refusalOfYaml, unitSquare } from "./helpers.js";

const quadratic = "1 + x - 2*y + x^2 + 3*x*y - 0.7*y^2";

/** Half of the boxes lie on the background's lines, exactly or nearly, and some reach beyond it. */
function randomStack(seed, count, hasHoles = false) {
  let state = 7919 * seed + 13;
  const random = () => (state = (48271 * state) % 2147483647) / 2147483647;
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const nearly = (x) => x + (seed % 2) * pick(0, 0, 1e-15, 1e-13, -1e-12, 1e-10, -1e-10, 1e-7);
  const eighths = (from, to) => (from + Math.floor(random() * (to - from + 1))) / 8;
  const meshOf = (i) => {
    const isAligned = random() < 0.5;
    const side = () => {
      const low = isAligned ? eighths(0, 6) : 0.9 * random() - 0.1;
      return [low, low + (isAligned ? eighths(1, 3) : 0.05 + 0.4 * random())].map(nearly);
    };
    const rotate = isAligned ? nearly(pick(0, 0, Math.PI / 2, Math.PI / 4)) : 6 * random();
    if (!hasHoles || i % 2)
      return { box: [side(), side()], cells: [pick(1, 2, 5), pick(1, 4)], rotate };
    const around = { polygon: parse("[[0, 0], [0.125, 0], [0.125, 0.125], [0, 0.125]]") };
    const translate = [eighths(1, 7), eighths(1, 7)];
    return {
      around,
      width: pick(0.03, 0.125),
      cells: [12, 2],
      growth: pick(1, 8),
      rotate,
      translate,
    };
  };
  const regions = Array.from({ length: count }, (_, i) => [`m${i}`, { mesh: meshOf(i) }]);
  return { mesh: unitSquare(8), regions: Object.fromEntries(regions) };
}

describe("on random stacks, with edges that coincide", () => {
  test.each([2, 3, 5, 8, 16, 32])("a quadratic is exact on %d meshes", async (count) => {
    for (let seed = count; seed < count + (count > 8 ? 1 : 2); seed++) {
      const metrics = await metricsOf({
        ...randomStack(seed, count - 1),
        problem: "poisson",
        exact: { u: quadratic },
        measure: { area: { integral: 1 }, rim: { integral: 1, over: "box" } },
        report: ["conditionNumber"],
      });
      expect(metrics["error.u.H1"], `seed ${seed}`).toBeLessThan(1e-9);
      expect(Math.abs(metrics.area - 1)).toBeLessThan(1e-12);
      expect(Math.abs(metrics.rim - 4)).toBeLessThan(1e-10);
      expect(metrics.conditionNumber).toBeLessThan(1e5);
    }
  });

  test.each([
    ["stokes", { exact: { u: ["x^2 + y^2", "x - 2*x*y"], p: "x - 2*y" } }],
    ["elasticity", { exact: { u: ["x^2", "x*y"] }, physics: { young: 3, poisson: 0.49 } }],
  ])("so is %s, among holes that cross each other and the sides", async (problem, data) => {
    const metrics = await metricsOf({ ...randomStack(6, 3, true), problem, ...data });
    expect(metrics["error.u.H1"]).toBeLessThan(1e-9);
    expect(metrics["error.p.L2"] ?? 0).toBeLessThan(1e-8);
  });
});

test("the condition number stays as two rims close in on each other and on a line of the mesh", async () => {
  const numbers = [];
  for (const gap of [0.06, 1e-2, 1e-4, 1e-8, 1e-12, 0, -1e-12, -1e-4]) {
    const text = `
      problem: poisson
      mesh: { box: [[0, 1], [0, 1]], cells: 8 }
      regions:
        a: { mesh: { box: [[0.25, 0.5], [0.25, 0.75]], cells: [3, 6], translate: [${gap}, ${gap}] } }
        b: { mesh: { box: [[0.5, 0.75], [0.25, 0.75]], cells: [3, 5], translate: [${2 * gap}, 0] } }
      exact: { u: sin(2*x + y) }
      report: [conditionNumber]`;
    numbers.push((await quietMetrics(text)).conditionNumber);
  }
  expect(Math.max(...numbers) / Math.min(...numbers)).toBeLessThan(4);
  expect(numbers[4] / numbers[3]).toBeCloseTo(1, 1);
});

const patch = `
  problem: poisson
  mesh: { box: [[0, 1], [0, 1]], cells: 8 }
  regions:
    top: { mesh: { box: [[0.3, 0.7], [0.3, 0.7]], cells: 4 } }
    rest: {}
  boundary: { left: { dirichlet: 1 }, right: { dirichlet: 0 } }`;

test("terms and measures see both meshes", async () => {
  const metrics = await quietMetrics(`${patch}
  measure:
    hidden: { integral: 1, over: overlap }
    sizes: { integral: hTop + 10*hRest, over: [rest, top] }
    mean: { max: h, over: overlap }
    out: { integral: flux*n.x, over: [top, rest] }
    within: { value: u, at: [0.31, 0.5] }
    without: { value: u, at: [0.29, 0.5] }`);
  // All of the upper mesh but the four squares that lie wholly beneath it.
  expect(metrics.hidden).toBeCloseTo(0.4 ** 2 - 0.25 ** 2, 12);
  expect(metrics.sizes).toBeCloseTo(1.6 * (0.1 + 1.25), 10);
  expect(metrics.mean).toBeCloseTo((0.1 + 0.125) / 2, 12);
  expect(metrics.out).toBeCloseTo(-0.8, 9);
  expect([metrics.within, metrics.without]).toEqual([0.69, 0.71].map((u) => expect.closeTo(u, 10)));
});

test("a mesh of another material may reach beyond the sides, and takes their conditions", async () => {
  const regions = parse(`
    top: { mesh: { box: [[0.43, 1.2], [-0.3, 1]], cells: 5 }, physics: { diffusion: 100 } }`);
  const measure = { heat: { integral: "-flux", over: "right" } };
  const { heat } = await quietMetrics(patch, { regions, measure });
  expect(heat).toBeCloseTo(1 / (0.43 + 0.57 / 100), 9);
});

const insulation = "physics: { diffusion: 1e-3 }";
const stripMesh = (from, to) => `mesh: { box: [[${from}, ${to}], [0, 1]], cells: [12, 20] }`;
test.each([
  ["is a mesh", `wool: { ${stripMesh(0.42, 0.57)}, ${insulation} }`],
  [
    "is cut on a mesh",
    `wool: { where: abs(x - 0.495) - 0.075, ${insulation} }, top: { ${stripMesh(0.38, 0.61)} }`,
  ],
  [
    "lies over another mesh",
    `wool: { ${stripMesh(0.42, 0.57)}, ${insulation} }, top: { ${stripMesh(0.38, 0.61)} }`,
  ],
])("a layer that %s insulates, or the run warns that cells reach across it", async (_, regions) => {
  const layered = (cells) => `
    problem: poisson
    mesh: { box: [[0, 1], [0, 1]], cells: ${cells} }
    regions: { ${regions} }
    boundary: { left: { dirichlet: 0 }, right: { dirichlet: 1 }, box: { neumann: 0 } }
    measure: { heat: { integral: flux, over: right } }`;
  const { warnings } = await runCase(parse(layered(8)));
  expect(warnings).toEqual([expect.stringMatching(/cells of background reach across wool/)]);
  const { heat } = await quietMetrics(layered(20));
  expect(heat).toBeCloseTo(1 / (0.85 + 0.15 / 1e-3), 9);
});

test("shapes cut every mesh, and a region lies on the mesh that follows it", async () => {
  const metrics = await quietMetrics(`
    problem: poisson
    let: { r: "hypot(x, y)", A: 2/11, B: "(1 - A)*0.2^2" }
    mesh: { box: [[-1, 1], [-1, 1]], cells: 12 }
    domain: x + y/3 - 0.45
    regions:
      core: { where: r - 0.2, physics: { diffusion: 10 }, exact: { u: A*x } }
      top: { mesh: { box: [[-0.5, 0.5], [-0.5, 0.5]], cells: 24, rotate: 0.3 } }
    physics: { source: 0, jump: { value: 0, flux: 0 } }
    exact: { u: x*(1 - B/r^2) }
    measure:
      area: { integral: 1 }
      edge: { integral: 1, over: cut }`);
  expect(metrics.area).toBeCloseTo(2.9, 9);
  expect(metrics.edge).toBeCloseTo(2 * Math.hypot(1, 1 / 3), 9);
  expect(metrics["error.u.L2"]).toBeLessThan(2e-4);
});

/** A square of side 3 round a hole of side 1, whose boundaries are the groups rim and body. */
const frame = `$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n1 1 "rim"\n1 2 "body"\n$EndPhysicalNames
$Nodes\n8\n1 0 0 0\n2 3 0 0\n3 3 3 0\n4 0 3 0\n5 1 1 0\n6 2 1 0\n7 2 2 0\n8 1 2 0\n$EndNodes
$Elements\n12
${[1, 2, 3, 4]
  .map((i) => [i, (i % 4) + 1])
  .map(
    ([i, j]) =>
      `${i} 1 2 1 1 ${i} ${j}\n${i + 4} 1 2 2 2 ${i + 4} ${j + 4}\n${i + 8} 3 2 3 3 ${i} ${j} ${j + 4} ${i + 4}`,
  )
  .join("\n")}
$EndElements\n`;

test("the holes of a Gmsh file take conditions, and float as Archimedes says", async () => {
  const metrics = await quietMetrics(
    `
    problem: stokes
    mesh: { box: [[0, 10], [0, 6]], h: 1 }
    regions:
      a: { mesh: { file: frame.msh, rotate: 0.4, translate: [1, 1] } }
      b: { mesh: { file: frame.msh, refine: 1 }, translate: [5, 2] }
    physics: { density: 3, gravity: [0, -2] }
    boundary: { box: slip, body: no-slip }
    measure: { wetted: { integral: 1, over: wallB }, area: { integral: 1 } }`,
    {},
    { files: { mesh: () => parseGmsh(Buffer.from(frame)) } },
  );
  const expected = { "a.force.y": 6, "b.force.y": 6, "body.force.y": 12, "force.y": 12 };
  for (const [name, value] of Object.entries({ ...expected, "a.torque": 15, wetted: 4, area: 58 }))
    expect(metrics[name], name).toBeCloseTo(value, 7);
});

test("a run in time is exact for a quadratic, and resumes", async () => {
  const spec = {
    ...parse(patch),
    problem: "transport",
    boundary: {},
    physics: { diffusion: 1e-3, velocity: [1, 0.5] },
    exact: { u: `(1 + t)*(${quadratic})` },
    time: { step: 0.1, end: 0.3 },
  };
  const resumed = await runCase(spec, { resume: await checkpointOf(spec, 2) });
  expect(resumed.metrics["error.u.H1"]).toBeLessThan(1e-8);
});

test("a band follows a hollow body with corners", async () => {
  const { area, wall } = await quietMetrics(`
    problem: poisson
    mesh: { box: [[-1, 3], [-1, 3]], cells: 16 }
    regions:
      band:
        mesh:
          around: { polygon: [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]] }
          width: 0.5
          cells: [60, 2]
    element: { order: 1 }
    boundary: { wall: { dirichlet: 1 } }
    measure: { area: { integral: u }, wall: { integral: 1, over: wall } }`);
  expect([area, wall]).toEqual([13, 8].map((each) => expect.closeTo(each, 9)));
});

const top = (more) => ({ regions: { top: { mesh: unitSquare(2), ...more } } });

test.each([
  [top({ where: "x" }), /regions.top.mesh: .* either "where" or a mesh/],
  [top({ mesh: { box: parse("[[0, 1], [0, 1]]") } }), /regions.top.mesh: a box needs either/],
  [top({ rotate: "t" }), /regions.top.rotate: this must not depend/],
  [top({ mesh: { around: "0.2 - hypot(x, y)", width: 0.1, h: 0.1 } }), /around: This is no body/],
  [{ regions: { top: { where: "x - 0.5", translate: [1, 0] }, rest: {} } }, /has none/],
  [{ regions: { a: { where: "x - 0.5" }, ...parse(patch).regions } }, /a.where: .* reaches beyond/],
  [{ mesh: { ...unitSquare(4), periodic: ["y"] } }, /periodic/],
  [
    { bodies: { d: { shape: "hypot(x - 0.5, y - 0.5) - 0.1", free: true } } },
    /d.free: .* a free body/,
  ],
  [{ geometry: { method: "linear" } }, /geometry.method: .* linear geometry/],
  [{ stabilization: { impose: "barbosa-hughes" } }, /impose: .* barbosa-hughes/],
  [
    { problem: "transport", domain: "x - 2 - t", time: { step: 1, end: 1 } },
    /a stack of meshes needs/,
  ],
  [{ regions: undefined, measure: { a: { integral: 1, over: "overlap" } } }, /no meshes overlap/],
])("what does not combine is refused: %#", async (changes, message) => {
  expect(await refusalOfYaml(patch, changes)).toMatch(message);
});
