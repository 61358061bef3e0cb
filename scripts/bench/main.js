// npm run bench -- [ROW…] [--all] [--peers FILE]: see docs/performance.md.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { all: { type: "boolean" }, peers: { type: "string" } },
});
const peerLines = flags.peers ? readFileSync(flags.peers, "utf8").split("\n") : [];
const peers = peerLines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));

const beside = (file) => fileURLToPath(new URL(file, import.meta.url));
const cutfem = beside("../../dist/cli/main.js");
// Loading extra certificates would slow `node -e 0`, and so flatter the start-up ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
const node = (...args) => execFileSync(process.execPath, args, { env, encoding: "utf8" });
const median = (runs) => runs.toSorted((a, b) => a.total - b.total)[runs.length >> 1];
const short = (number) => Number(number.toPrecision(3));

function measure(job, options = {}, repeats = 1) {
  const once = () => JSON.parse(node(beside("jobs.js"), job, JSON.stringify(options)));
  return median(Array.from({ length: repeats }, once));
}

function print(label, run, ...remarks) {
  const split = ["geometry", "assembly", "solve"].map((phase) => `${phase} ${short(run[phase])}`);
  console.log(`${label}: ${run.unknowns} unknowns, ${short(run.total)} s (${split.join(", ")})`);
  for (const remark of remarks.flat()) console.log(`  ${remark}`);
}

/** Our time over that of each peer whose lines match. */
function ratios(run, matches) {
  const lines = peers.filter(matches);
  return [...new Set(lines.map(({ tool }) => tool))].map((tool) => {
    const { total } = median(lines.filter((line) => line.tool === tool));
    return `${short(run.total / total)} of ${tool}'s ${short(total)} s`;
  });
}

function wallTime(...args) {
  const start = performance.now();
  node(...args);
  return { total: (performance.now() - start) / 1000 };
}

const rows = {
  poisson() {
    for (const order of [1, 2]) {
      const run = measure("poisson", { order, cells: 512 }, 7);
      const matches = ({ job, n, element }) =>
        job === "poisson" && n === 512 && element.endsWith(order);
      const error = `L² error ${run.metrics["error.u.L2"].toExponential(2)}`;
      print(`Poisson, 512 × 512, order ${order}`, run, error, ratios(run, matches));
    }
  },
  step() {
    for (const facets of ["tapered", "swept", "band"]) {
      const run = measure("step", { facets });
      const matches = ({ job, n }) => job === "oseen" && n === 200;
      print(`A Navier–Stokes step, 200 × 100, ${facets}`, run, ratios(run, matches));
    }
  },
  factor() {
    const { unknowns, gigaflops, first, total } = measure("factor", { cells: 200, threads: 1 });
    console.log(`Factoring the Oseen system: ${unknowns} unknowns, ${short(gigaflops)} GFLOP`);
    console.log(
      `  ${short(gigaflops / first)} GFLOP/s the first time, ${short(gigaflops / total)} again`,
    );
  },
  threads() {
    const [one, two] = [1, 2].map((threads) => measure("factor", { cells: 400, threads }));
    console.log(`Factoring ${one.unknowns} Oseen unknowns on two threads, over one`);
    for (const [key, when] of Object.entries({ first: "the first time", total: "again" }))
      console.log(
        `  ${when}: ${short(two[key])} s / ${short(one[key])} s = ${short(two[key] / one[key])}`,
      );
  },
  start() {
    const out = mkdtempSync(join(tmpdir(), "cutfem-bench-"));
    const command = [cutfem, "run", "poisson-disc", "--no-plots", "--out", out];
    const pairs = Array.from({ length: 15 }, () => [wallTime(...command), wallTime("-e", "0")]);
    rmSync(out, { recursive: true });
    const [ours, bare] = [0, 1].map((i) => median(pairs.map((pair) => pair[i])).total);
    console.log(`cutfem run poisson-disc --no-plots: ${short(ours)} s`);
    console.log(`  ${short(ours / bare)} times the ${short(bare)} s of node -e 0`);
  },
  sweep() {
    const out = mkdtempSync(join(tmpdir(), "cutfem-bench-"));
    const [one, two] = [1, 2].map((threads) => {
      const flags = [
        "--no-plots",
        "--quiet",
        "--threads",
        threads,
        "--out",
        join(out, `${threads}`),
      ];
      return wallTime(cutfem, "study", beside("eight-runs.yaml"), ...flags).total;
    });
    rmSync(out, { recursive: true });
    console.log(`Eight equal runs: ${short(one)} s on one thread, ${short(two)} s on two`);
    console.log(`  ${short(one / two)} times faster`);
  },
  scaling() {
    for (const order of [1, 2]) {
      const [small, large] = [430, 1360].map((n) =>
        measure("poisson", { order, cells: n / order }),
      );
      const growth = (key) => short(large[key] / small[key]);
      print(
        `Poisson, order ${order}`,
        large,
        `${short(large.megabytes)} MiB at the peak`,
        `${growth("unknowns")} times the unknowns take ${growth("total")} times the time and ${growth("megabytes")} times the memory`,
      );
    }
  },
  history() {
    const out = mkdtempSync(join(tmpdir(), "cutfem-bench-"));
    const file = join(out, "forces");
    for (const [kind, delimiter] of Object.entries({ commas: ",", blanks: " " })) {
      const [small, large] = [1e5, 1e6].map((count) => {
        const lines = Array.from({ length: count }, (_, i) => {
          const t = i / 1e4;
          const row = [t, 3 + Math.sin(t) + 1e-3 * (-1) ** i, Math.cos(t)];
          return row.map((number) => number.toExponential(8)).join(delimiter);
        });
        writeFileSync(file, `${["time", "drag", "lift"].join(delimiter)}\n${lines.join("\n")}\n`);
        return measure("history", { file });
      });
      const growth = (key) => short(large[key] / small[key]);
      console.log(
        `A million rows with ${kind}: ${short(large.total)} s, ${short(large.megabytes)} MiB at the peak`,
      );
      console.log(`  oscillation.max ${short(large.metrics["oscillation.max"])}, of 0.001 put in`);
      console.log(
        `  10 times the rows take ${growth("total")} times the time and ${growth("megabytes")} times the memory`,
      );
    }
    rmSync(out, { recursive: true });
  },
  stokes() {
    // The second takes nearly twice the 4 GiB of one WebAssembly memory.
    for (const cells of [416, 832]) {
      const run = measure("stokes", { cells });
      const error = `L² error ${run.metrics["error.u.L2"].toExponential(2)}`;
      print("Stokes", run, error, `${short(run.megabytes)} MiB at the peak`);
    }
  },
  stl() {
    const [coarse, fine] = [50, 159].map((n) => measure("stl", { n }));
    for (const [facets, run] of [
      ["9,800", coarse],
      ["100,488", fine],
    ])
      print(
        `Stokes flow round an STL of ${facets} facets`,
        run,
        `reading ${short(run.reading)} s; the search for small features and the forces ${short(run.other)} s`,
        `reading and cutting take ${short((run.reading + run.geometry) / run.total)} of the run`,
      );
    console.log(
      `  ten times the facets take ${short(fine.geometry / coarse.geometry)} times as long to cut`,
    );
  },
  bodies() {
    const [few, many] = [2, 200].map((count) => measure("bodies", { count }));
    print("2 bodies", few);
    const ratios = ["geometry", "assembly"].map(
      (phase) => `${phase} ${short(many[phase] / few[phase] / 100)}`,
    );
    print("200 bodies", many, `for each cut cell, over 2 bodies: ${ratios.join(", ")}`);
  },
  free() {
    const [given, free] = [false, true].map((isFree) => measure("fall", { isFree }));
    print("120 steps of a disc on a given path", given, `noise ${short(given.noise)}`);
    const ratios = `${short(free.total / given.total)} times the time, and ${short(free.cpu / given.cpu)} times the processor's`;
    print("The same disc, free", free, `noise ${short(free.noise)}`, ratios);
  },
  bubble() {
    const [two, disc, vortex] = ["bubble", "disc", "vortex"].map((kind) =>
      measure("bubble", { kind }),
    );
    const ratios = ({ total, cpu }) =>
      `two fluids take ${short(two.total / total)} times the time, and ${short(two.cpu / cpu)} times the processor's`;
    print("A step of two fluids, 100 × 200", two, `${short(two.cpu)} s of the processor's`);
    print("One fluid round a disc on a given path", disc, ratios(disc));
    print("One fluid, with nothing cut", vortex, ratios(vortex));
  },
  gradient() {
    for (const count of [1, 36, undefined]) {
      const { unknowns, solve, total, ratio } = measure("gradient", { cells: 160, count });
      const by = count ? `${count} number${count > 1 ? "s" : ""}` : "the whole shape";
      console.log(`A gradient by ${by}: ${unknowns} unknowns, ${short(total)} s of the processor`);
      console.log(`  ${short(ratio)} times the solve's ${short(solve)} s`);
    }
  },
  eigenvalues() {
    const [solve, ten] = [0, 10].map((count) => measure("modes", { cells: 278, count }, 3));
    print("Poisson on a disc", solve);
    print("Its first ten eigenvalues", ten, `${short(ten.total / solve.total)} times the solve`);
  },
  branch() {
    for (const [label, job, one, many] of [
      ["Bratu's problem", "branch", { cells: 128 }, { cells: 128, step: 0.2, until: { norm: 3 } }],
      ["A driven cavity", "cavity", {}, { isBranch: true }],
    ]) {
      const [solve, all] = [measure(job, one, 3), measure(job, many)];
      print(label, solve);
      const each = short(all.total / all.points / solve.total);
      print(`Its branch, ${all.points} points`, all, `${each} times the solve for each point`);
    }
  },
  points() {
    const run = measure("branch", { cells: 24, step: 0.0025, until: { norm: 2.5 } });
    const memory = `MiB after each 200 points: ${run.resident.map(short).join(", ")}`;
    print(`Bratu's branch, ${run.points} points`, run, memory);
  },
  surface() {
    for (const [order, cells] of [
      [1, 32],
      [2, 16],
    ]) {
      const [coarse, fine] = [cells, 2 * cells].map((n) => measure("surface", { order, cells: n }));
      const growth = (key) => short(fine[key] / coarse[key]);
      print(
        `Laplace–Beltrami on a sphere, order ${order}, ${2 * cells}³`,
        fine,
        `half the cell size: ${growth("unknowns")} times the unknowns take ${growth("total")} times as long`,
        `with the errors and the search for small features: ${short(fine.whole)} s of processor time, ${growth("whole")} times as long`,
      );
    }
  },
  overlaps() {
    const [small, large, quadratic] = [
      [8, 1],
      [10, 1],
      [8, 2],
    ].map(([level, order]) => measure("overlaps", { level, order }));
    const share = ({ geometry, total }) => `geometry takes ${short(geometry / total)} of the run`;
    const growth = (key) => short(large[key] / small[key]);
    const ratios = `${growth("unknowns")} times the unknowns take ${growth("geometry")} times as long in geometry`;
    print("Three overlapping meshes, 256 × 256, order 1", small, share(small));
    print("The same, 1024 × 1024", large, share(large), ratios);
    print("256 × 256, order 2", quadratic, share(quadratic));
  },
  cylinder() {
    const run = measure("cylinder");
    print(
      "oscillating-cylinder, 7142 steps",
      run,
      `oscillation.max ${short(run.metrics["oscillation.max"])}`,
      `MiB after each 1000 steps: ${run.resident.map(short).join(", ")}`,
    );
  },
};

const slowRows = ["free", "bubble", "points", "sweep", "stl", "bodies", "stokes", "cylinder"];
const stray = positionals.find((name) => !Object.hasOwn(rows, name));
if (stray) {
  console.error(`No row is named "${stray}": choose from ${Object.keys(rows).join(", ")}.`);
  process.exit(2);
}
const standard = Object.keys(rows).filter((name) => flags.all || !slowRows.includes(name));
for (const name of positionals.length > 0 ? positionals : standard) rows[name]();
