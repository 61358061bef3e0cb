import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../io/scratch.js";
import { cutfem, cutfemJson } from "./cutfem.js";

/** A slow force with noise of amplitude 0.01 at 20 cycles per unit of time. */
function history(timeAt) {
  const force = (t) => 3 + t + 0.01 * Math.cos(40 * Math.PI * t);
  const rows = Array.from({ length: 5000 }, (_, i) => `${timeAt(i)}\t${force(timeAt(i))}\n`);
  return `# Force coefficients\n# Time\tCd\n${rows.join("")}`;
}

it("measures and draws the noise of another code's history", async () => {
  const dir = scratchFolder({ "forces.dat": history((i) => i / 500) });
  const { status, stdout } = await cutfem(
    dir,
    "oscillations forces.dat --column Cd --window 2,8 --json",
  );
  expect(status).toBe(0);
  expect(JSON.parse(stdout).metrics["oscillation.max"]).toBeCloseTo(0.01, 5);
  expect(
    readdirSync(join(dir, "results/forces-oscillations/plots")).filter((file) =>
      file.endsWith(".png"),
    ),
  ).toEqual(["noise.png", "signal.png", "spectrum.png"]);
});

it("says which columns it read, and takes their sum", async () => {
  const line = ["oscillations", "test/io/histories/of-org.dat", "--column", "2 + 5", "--no-plots"];
  const { stdout } = await cutfem(".", line);
  expect(stdout).toMatch(
    /^Read "forces.pressure.x" \(column 2\) \+ "forces.viscous.x" \(column 5\) .*"Time"/,
  );
  expect(stdout).toMatch(/oscillation.max +0.19113/);
});

it("does not write over a report that is someone else's", async () => {
  const dir = scratchFolder({ "forces.dat": history((i) => i / 500), "report.html": "mine" });
  const { status, stderr } = await cutfem(dir, "oscillations forces.dat --column Cd --out .");
  expect([status, stderr]).toEqual([2, expect.stringContaining("not from cutfem")]);
  expect(readFileSync(join(dir, "report.html"), "utf8")).toBe("mine");
});

it("resamples uneven steps with a note", async () => {
  const dir = scratchFolder({ "forces.dat": history((i) => (i + 0.3 * Math.sin(i)) / 500) });
  const { json, stderr } = await cutfemJson(
    dir,
    "oscillations forces.dat --column Cd --window 2,8",
  );
  expect(stderr).toMatch(/uneven.*resampled/);
  expect(json.metrics["oscillation.mean"]).toBeCloseTo(0.02 / Math.PI, 4);
});

it.each([
  ["oscillations forces.dat --column Cd --cutoff 250", /half the sampling rate/],
  ["oscillations forces.dat --column Cd --window 9,1", /earlier first/],
  ["oscillations forces.dat --column Cd --window 20,30", /no sample/],
  ["plot .", /no result.json/],
])("refuses %s", async (command, message) => {
  const { status, stderr } = await cutfem(
    scratchFolder({ "forces.dat": history((i) => i / 500) }),
    command,
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
