import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../io/scratch.js";
import { cutfem, cutfemJson, main, start } from "./cutfem.js";

const disc = `problem: poisson
title: <script>=1+1
mesh: { box: [[-1.21, 1.21], [-1.21, 1.21]], cells: [8, 8] }
domain: hypot(x, y) - 1
element: { order: 1 }
exact: { u: sin(x)*cos(y) }
measure: { area: { integral: 1, over: domain } }
expect: { area: { value: pi, tolerance: 1e-4 } }
`;

const read = (dir, file) => readFileSync(join(dir, file), "utf8");

describe("run", () => {
  test("prints the result that it stores, and nothing else", async () => {
    const dir = scratchFolder({ "disc.yaml": disc });
    const { status, json, stderr } = await cutfemJson(dir, "run disc.yaml");
    expect([status, stderr]).toEqual([0, ""]);
    expect(json).toEqual(JSON.parse(read(dir, "results/disc/result.json")));
    expect(json).toMatchObject({ format: 1, problem: "poisson", verdicts: [{ verdict: "met" }] });
  });

  test("exits with 1 for a missed expectation, which a changed case no longer has", async () => {
    const dir = scratchFolder({ "disc.yaml": disc.replace("value: pi", "value: 3") });
    const missed = await cutfemJson(dir, "run disc.yaml");
    expect(missed.status).toBe(1);
    expect(missed.stderr).toMatch(/area is 3\.141.*expected 3 ± 0\.01 %/);
    const changed = await cutfemJson(dir, "run disc.yaml --set element.order=2");
    expect([changed.status, changed.json.verdicts]).toEqual([0, []]);
  });

  test.each([
    ["run poison-disc", /did you mean "poisson-disc"/],
    ["run poisson-disc --set element.order=9", /--set: expected a whole number/],
    ["run poisson-disc --threads 0", /whole number/],
    ["run poisson-disc --out file/below", /file\/below.*is a file/],
    ["compare poisson-disc --vary geometry.method=curved,liner", /did you mean "linear"/],
    ["run poisson-disc --set constructor=1", /unknown key "constructor"/],
    ["study poisson-disc", /is a case/],
  ])("`%s` exits with 2 and names the cause", async (line, cause) => {
    const { status, stdout, stderr } = await cutfem(scratchFolder({ file: "" }), line);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(cause);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

test.runIf(process.platform === "linux")("runs under a cap on address space", () => {
  const dir = scratchFolder({ "disc.yaml": disc });
  const capped = ["-c", 'ulimit -v 8000000; exec "$@"', "sh", process.execPath, main];
  const run = (...words) =>
    spawnSync("sh", [...capped, "run", "disc.yaml", "--no-plots", ...words], { cwd: dir });
  expect(JSON.parse(run("--json").stdout).metrics.area).toBeCloseTo(Math.PI, 3);
  const { status, stderr } = run("--set=mesh.cells=2000", "--set=element.order=4");
  expect([status, String(stderr)]).toEqual([
    2,
    expect.stringMatching(/where there are [1-6][.\d]* GB/),
  ]);
});

test("check refuses a study whose last levels are too large", async () => {
  const dir = scratchFolder({ "s.yaml": "case: poisson-disc\nconverge: { levels: 12 }" });
  const { status, stderr } = await cutfem(dir, "check s.yaml");
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/of the 12 runs are too large.*would fit/),
  ]);
});

describe("a long run", () => {
  const heat = `${disc.replace("poisson", "transport").replace("cos(y)", "cos(y + t)")}time: { step: 0.001, end: 0.4 }\n`;
  const line = "run heat.yaml --out out --json --no-plots";

  async function underWay(dir, args) {
    const running = start(dir, args);
    const hasRows = () =>
      existsSync(join(dir, "out/history.csv")) &&
      read(dir, "out/history.csv").split("\n").length > 5;
    while (!hasRows() && running.child.exitCode === null) await sleep(2);
    return running;
  }

  test("survives Ctrl-C and a kill, and keeps a second run out", async () => {
    const dir = scratchFolder({ "heat.yaml": heat });
    const whole = await cutfemJson(dir, "run heat.yaml --out whole");

    const first = await underWay(dir, line);
    first.child.kill("SIGSTOP");
    const intruder = await cutfem(dir, line);
    first.child.kill("SIGINT");
    first.child.kill("SIGCONT");
    expect(intruder).toMatchObject({ status: 2, stderr: expect.stringContaining("another run") });
    expect(await first.ended).toMatchObject({ status: 130, stdout: "" });

    const saved = read(dir, "out/history.csv").length;
    const second = start(dir, `${line} --resume`);
    while (read(dir, "out/history.csv").length <= saved && second.child.exitCode === null)
      await sleep(2);
    second.child.kill("SIGKILL");
    await second.ended;

    const { json } = await cutfemJson(dir, "run heat.yaml --out out --resume");
    expect(json.resumedFrom).toBeGreaterThan(3);
    for (const [name, value] of Object.entries(whole.json.metrics)) {
      expect(json.metrics[name] / value, name).toBeCloseTo(1, 6);
    }
    const times = (out) => read(dir, `${out}/history.csv`).match(/^[^,]+/gm);
    expect(times("out")).toEqual(times("whole"));
  });

  test("that diverges exits with 1, says where and what to try, and keeps its steps", async () => {
    const dir = scratchFolder({
      "blow.yaml": `problem: navier-stokes
mesh: { box: [[0, 1], [0, 1]], cells: 3 }
physics: { viscosity: 1e-6, force: ["if(t > 2.5, 1e12*y, 0)", 0] }
boundary: { box: { dirichlet: [0, 0] } }
measure: { energy: { integral: "dot(u, u)", over: domain } }
time: { scheme: bdf1, step: 1, end: 9 }`,
    });
    const { status, stdout, stderr } = await cutfemJson(dir, "run blow.yaml --out out");
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(/step 3 of 9.*Residuals: .*\de\+\d.*Try a smaller time step/);
    expect(read(dir, "out/history.csv").match(/^[^,]+/gm)).toEqual(["t", "1", "2"]);
    expect(existsSync(join(dir, "out/result.json"))).toBe(false);
  });

  test("leaves no result and no half file when it cannot write", () => {
    const dir = scratchFolder({ "heat.yaml": heat });
    // A limit on the size of files fails a write as a full disk does.
    const limited = ["-c", 'trap "" XFSZ; ulimit -f 2; exec "$@"', "sh", process.execPath, main];
    const { status, stderr } = spawnSync("sh", [...limited, ...line.split(" ")], { cwd: dir });
    expect([status, String(stderr)]).toEqual([
      1,
      expect.stringMatching(/^error: cannot write out/),
    ]);
    expect(readdirSync(join(dir, "out"), { recursive: true }).join()).not.toMatch(
      /result|tmp|lock/,
    );
  });
});

describe("sweeps", () => {
  const numbers = ({ runs }) => runs.map(({ set, status, metrics }) => ({ set, status, metrics }));

  test("compare keeps going past a failed run, and solves only what is new", async () => {
    const dir = scratchFolder({ "disc.yaml": disc });
    const compare = (values) =>
      cutfemJson(dir, ["compare", "disc.yaml", "--threads=2", `--vary=domain=${values}`]);
    const first = await compare("hypot(x, y) - 1, +1 + x^2");
    expect(first.status).toBe(1);
    expect(first.json.runs.map(({ status }) => status)).toEqual(["done", "failed"]);
    expect(first.json.runs[1].error).toMatch(/^--vary: /);
    expect(read(dir, "results/disc/table.csv")).toMatch(/^'\+1 \+ x\^2,failed/m);

    const second = await compare("hypot(x, y) - 0.5, hypot(x, y) - 1");
    expect(second.stderr).toMatch("1 run to do, and 1 found");
    expect(second.json.runs[1]).toEqual(first.json.runs[0]);
    expect(second.json.runs[0].metrics.area).toBeCloseTo(Math.PI / 4, 3);
  });

  test("converge shows the orders 2 and 1 of linear elements", async () => {
    const dir = scratchFolder({ "disc.yaml": disc });
    const { json } = await cutfemJson(dir, "converge disc.yaml --levels 4 --threads 1");
    expect(Math.abs(json.runs[3].rates["error.u.L2"] - 2)).toBeLessThan(0.3);
    expect(Math.abs(json.runs[3].rates["error.u.H1"] - 1)).toBeLessThan(0.1);
  });

  test("shards give the table of a local run", async () => {
    const dir = scratchFolder({
      "disc.yaml": disc,
      "s.yaml": "case: disc.yaml\nvary: { element.order: [1, 2, 3] }",
    });
    const local = await cutfemJson(dir, "study s.yaml --out local --threads 1");
    await cutfemJson(dir, "study s.yaml --shard 2/2");
    const early = await cutfemJson(dir, "study s.yaml --gather");
    expect([early.status, ...early.json.runs.map(({ status }) => status)]).toEqual([
      1,
      "pending",
      "done",
      "pending",
    ]);
    await cutfemJson(dir, "study s.yaml --shard 1/2 --threads 1");
    const gathered = await cutfemJson(dir, "study s.yaml --gather");
    expect([gathered.status, numbers(gathered.json)]).toEqual([0, numbers(local.json)]);
  });

  test("--slurm submits an array and a dependent job, whose scripts run", async () => {
    const dir = scratchFolder({
      "it's.yaml": "case: poisson-disc\nvary: { mesh.cells: [4, 5, 6] }",
    });
    writeFileSync(join(dir, "scontrol"), "#!/bin/sh\necho 'MaxArraySize    = 2'", { mode: 0o755 });
    const sbatch = '#!/bin/sh\necho "$@" >> ../calls\necho 41';
    writeFileSync(join(dir, "sbatch"), sbatch, { mode: 0o755 });
    const args = [
      "study",
      "it's.yaml",
      "--slurm",
      "--out=out",
      "--sbatch=--time=5",
      "--sbatch=--array=%4",
      "--set=title=$(a) 'b'",
    ];
    await cutfemJson(dir, args, { PATH: `${dir}:${process.env.PATH}` });
    expect(read(dir, "out/calls")).toBe(
      "--parsable --time=5 runs.sh\n--parsable --time=5 --dependency=afterany:41 gather.sh\n",
    );
    expect(read(dir, "out/slurm/runs.sh")).toMatch(/--array=1-1%4\n[^]*--signal=B:TERM@30\n/);
    for (const script of ["runs.sh", "gather.sh"]) {
      execFileSync("sh", [join(dir, "out/slurm", script)], {
        env: { SLURM_ARRAY_TASK_ID: "1" },
        stdio: "pipe",
      });
    }
    expect(JSON.parse(read(dir, "out/result.json"))).toMatchObject({
      title: "$(a) 'b'",
      runs: Array(3).fill({ status: "done" }),
    });
  });
});

test("verify reports each file's verdict", async () => {
  const dir = scratchFolder({
    "good.yaml": disc,
    "bad.yaml": "case: good.yaml\nexpect: [{ metric: area, max: 3 }]",
  });
  const { status, json } = await cutfemJson(dir, "verify good.yaml bad.yaml");
  expect([status, ...json.cases.map((verified) => verified.status)]).toEqual([1, "met", "missed"]);
});

test("verify prints kinds, bounds and ratios, and counts the kinds apart", async () => {
  const dir = scratchFolder({
    "disc.yaml": disc,
    "study.yaml": `case: disc.yaml
expect: [{ metric: area, published: 2*pi, within: 3 }, { metric: area, kind: regression, max: 4 }]`,
  });
  const { stdout } = await cutfem(dir, "verify study.yaml --threads 1 --no-plots");
  expect(stdout).toMatch(/area +published +3\.14\d+ .* within a factor of 3 .* 0\.5\d* +met/);
  expect(stdout).toMatch(/^published +1 met\nregression +1 met$/m);
});

test("verify does not pass a study whose reference run fails", async () => {
  const dir = scratchFolder({
    "disc.yaml": disc,
    "study.yaml": `case: disc.yaml
reference: { set: { limits.cells: 1 }, of: [area] }
expect: [{ metric: area, min: 3 }]`,
  });
  const { status, json } = await cutfemJson(dir, "verify study.yaml --threads 1");
  expect([status, json.cases[0].status]).toEqual([1, "failed"]);
});

test("init copies a listed case that check accepts, and overwrites nothing", async () => {
  const dir = scratchFolder();
  const { cases } = JSON.parse((await cutfem(dir, "list --json")).stdout);
  expect(cases).toContainEqual(
    expect.objectContaining({ name: "poisson-disc", seconds: expect.any(Number) }),
  );
  await cutfem(dir, "init poisson-disc mine.json");
  const { json } = await cutfemJson(dir, "check mine.json --set mesh.cells=[3,5]");
  expect(json.cells).toBe(30);
  expect(JSON.parse(read(dir, "cutfem.schema.json")).properties.problem.enum).toContain("poisson");
  expect((await cutfem(dir, "init poisson-disc mine.json")).status).toBe(2);
});
