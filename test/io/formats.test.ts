// What cutfem has once stored must open for ever. The folders in format-1/ are the output of
// `cutfem run case.yaml --out . --no-plots`, or of `study`; some keep only their checkpoint.
// If a change fails these tests, give the new layout a new format number and go on reading this one.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { prepareCase } from "../../src/cli/single.js";
import { readCase } from "../../src/io/input.js";
import { hashOf } from "../../src/io/job.js";
import { drawReport } from "../../src/io/report/report.js";
import { runIntoFolder } from "../../src/io/stored-run.js";
import { storedFailure, storedResult } from "../../src/io/study-folder.js";
import { scratchFolder } from "./scratch.js";

function copyOf(name) {
  const dir = scratchFolder();
  cpSync(join("test/io/format-1", name), dir, { recursive: true });
  return dir;
}

const read = (dir, file) => readFileSync(join(dir, file), "utf8");
const jobIn = (dir, ...sets) => prepareCase(readCase(join(dir, "case.yaml")), sets).job;
const resume = (dir, ...sets) => runIntoFolder(jobIn(dir, ...sets), dir, { resume: true });

function editCheckpoint(dir, edit) {
  const file = join(dir, "checkpoint.cutfem");
  const [, line, numbers] = /^.*\n(.*)(\n[^]*)/.exec(readFileSync(file, "latin1"));
  const header = JSON.parse(line);
  edit(header);
  const body = Buffer.from(JSON.stringify(header) + numbers, "latin1");
  writeFileSync(file, Buffer.concat([Buffer.from(`${hashOf(body)}\n`), body]));
}

async function drawn(dir) {
  const warnings = [];
  await drawReport(dir, (message) => warnings.push(message));
  expect(warnings).toEqual([]);
  return readdirSync(join(dir, "plots"));
}

describe("format 1", () => {
  test("of a run is drawn", async () => {
    const plots = ["field-u.png", "field-p.png", "history-force.x.png", "boundary.png"];
    expect(await drawn(copyOf("flow"))).toEqual(expect.arrayContaining(plots));
  });

  test("of a study is drawn, and its runs' results and failures are read", async () => {
    const dir = copyOf("study");
    expect(await drawn(dir)).toEqual(
      ["errors", "u"].flatMap((name) => ["csv", "png", "svg"].map((ending) => `${name}.${ending}`)),
    );
    const { runs } = JSON.parse(read(dir, "result.json"));
    expect(read(dir, "tables/errors.md")).toContain(runs[1].rates["error.u.L2"].toFixed(2));
    expect(storedResult(join(dir, runs[0].folder)).metrics).toEqual(runs[0].metrics);
    expect(storedFailure(join(dir, runs[2].folder))).toMatchObject({
      isBadInput: true,
      fault: { path: ["domain"] },
    });
  });

  test("of a flow is resumed by a later version, whose cases have more keys", async () => {
    const dir = copyOf("flow");
    const history = read(dir, "history.csv");
    editCheckpoint(dir, (header) => {
      header.version = "0.0.1";
      delete header.case.geometry;
    });
    const { resumedFrom, steps, metrics, warnings } = await resume(dir, "time.end=0.5");
    expect([resumedFrom, steps]).toEqual([3, 5]);
    expect(metrics["error.u.H1"]).toBeLessThan(1e-7);
    expect(warnings).toContain("the steps up to 3 were taken by cutfem 0.0.1");
    expect(read(dir, "history.csv").slice(0, history.length)).toBe(history);
  });

  test("of a flow goes on with the defaults that it began with, however often it is resumed", async () => {
    const dir = copyOf("flow");
    const began = JSON.parse(read(dir, "result.json")).case.stabilization;
    for (const end of [0.4, 0.5]) {
      const result = await resume(dir, `time.end=${end}`);
      expect(result.case.stabilization).toEqual({ ...began, convection: "none" });
      expect(result.warnings).toContainEqual(expect.stringMatching(/began with.*facets: swept/));
    }
    await expect(resume(dir, "stabilization.ghost.facets=tapered")).rejects.toThrow(
      /facets was swept and is now tapered/,
    );
  });

  test("is no excuse for a later checkpoint to keep a setting that its case has dropped", async () => {
    const dir = copyOf("flow");
    await runIntoFolder(jobIn(dir, "stabilization.convection=none"), dir);
    await expect(resume(dir)).rejects.toThrow(/convection was none and is now auto/);
  });

  // The tolerance leaves room for later changes of the method, but not for a step lost or misread.
  test.each([
    ["body", "time.end=0.2", "body.velocity.y"],
    ["drop", "time.end=0.4", "interface.length"],
    ["shape", "optimize.iterations=4", "cost"],
  ])("of a %s is resumed", async (name, further, metric) => {
    const dir = copyOf(name);
    const before = (await resume(dir)).metrics[metric];
    const resumed = await resume(dir, further);
    const fresh = await runIntoFolder(jobIn(dir, further), scratchFolder());
    expect([resumed.resumedFrom, resumed.steps]).toEqual([3, 4]);
    const change = ({ metrics }) => metrics[metric] - before;
    expect(change(resumed) / change(fresh)).toBeCloseTo(1, 1);
  });
});

describe("a newer format is refused", () => {
  const newer = /has format 2, which needs a newer cutfem/;

  test("in a checkpoint", async () => {
    const dir = copyOf("flow");
    editCheckpoint(dir, (header) => Object.assign(header, { format: 3, case: undefined }));
    await expect(resume(dir)).rejects.toThrow(/has format 3, which needs a newer cutfem/);
  });

  test("in a result, which a run then leaves alone", async () => {
    const dir = copyOf("flow");
    writeFileSync(join(dir, "result.json"), '{ "format": 2 }');
    await expect(runIntoFolder(jobIn(dir), dir)).rejects.toThrow(newer);
    expect(() => storedResult(dir)).toThrow(newer);
  });

  test("in a failure", () => {
    const dir = scratchFolder({ "failure.json": '{ "format": 2 }' });
    expect(() => storedFailure(dir)).toThrow(newer);
  });
});
