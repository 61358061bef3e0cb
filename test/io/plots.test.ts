import { Resvg } from "@resvg/resvg-js";
import { describe, expect, it } from "vitest";
import { axisFor } from "../../src/io/plots/axes.js";
import { colourScale, robustRange } from "../../src/io/plots/colour-bar.js";
import { fieldPanels } from "../../src/io/plots/field.js";
import { drawFigure } from "../../src/io/plots/figure.js";
import { outline, polyline, signedArea } from "../../src/io/plots/paths.js";
import { toPng } from "../../src/io/plots/png.js";
import { sectionOf } from "../../src/io/plots/section.js";
import { slopeTriangles } from "../../src/io/plots/slopes.js";
import { streamlines } from "../../src/io/plots/streamlines.js";
import { thinned } from "../../src/io/plots/thin.js";
import { signalPanel } from "../../src/io/report/signals.js";
import { boxRegion, noBoundary, twoPhases } from "./snapshots.js";

const zoom = 2;

function rendered(svg) {
  const { pixels, width } = new Resvg(svg, {
    font: { loadSystemFonts: false },
    fitTo: { mode: "zoom", value: zoom },
  }).render();
  return (x, y) => {
    const first = 4 * (Math.floor(y * zoom) * width + Math.floor(x * zoom));
    return [...pixels.subarray(first, first + 3)];
  };
}

/** The colour that a field's picture has at a point of the unit square. */
function colourAt(svg) {
  const [left, top, width, height] =
    /translate\(([\d.]+),([\d.]+)\)"><svg width="(.*?)" height="(.*?)"/
      .exec(svg)
      .slice(1)
      .map(Number);
  const pixel = rendered(svg);
  return (x, y) => pixel(left + x * width, top + (1 - y) * height);
}

const channels = (colour) =>
  colour.startsWith("#")
    ? colour.match(/\w\w/g).map((hex) => parseInt(hex, 16))
    : colour.match(/\d+/g).map(Number);

describe("field plots", () => {
  const draw = (section, options) =>
    drawFigure(fieldPanels([{ section }], { field: "p", streamlines: false, ...options }));

  it("give each place the colour of its value, and keep a jump sharp", () => {
    const pressures = [(x, y) => x + y / 2, (x, y) => 2 - x * 0.9 - y / 4];
    const at = colourAt(
      draw({ ...twoPhases(0.37, pressures), boundary: noBoundary }, { range: [0, 2] }),
    );
    const { levels, colours } = colourScale([0, 2], [0, 2], true);
    let compared = 0;
    for (const x of [0.01, 0.2, 0.368, 0.372, 0.6, 0.99]) {
      for (let y = 0.01; y < 1; y += 0.0137) {
        const value = pressures[Number(x > 0.37)](x, y);
        if (levels.some((level) => Math.abs(level - value) < 0.004)) continue;
        expect(at(x, y)).toEqual(channels(colours[levels.findLastIndex((level) => level < value)]));
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(350);
  });

  it("leave the outside blank", () => {
    const { regions } = twoPhases(0.37, [(x) => x, (x) => x]);
    const at = colourAt(
      draw(
        { regions: [regions[0]], boundary: noBoundary },
        {
          window: [
            [0, 1],
            [0, 1],
          ],
        },
      ),
    );
    expect(at(0.372, 0.5)).toEqual([255, 255, 255]);
    expect(at(0.368, 0.5)).toEqual(at(0.365, 0.5));
    expect(at(0.368, 0.5)).not.toEqual([255, 255, 255]);
  });

  it.each([0, 1e5, -3e-200])("draw the constant %d in one colour, despite rounding", (value) => {
    const noisy = (x, y) => value * (1 + 1e-15 * Math.sin(99 * x + 77 * y));
    const svg = draw(twoPhases(0.5, [noisy, noisy]));
    const at = colourAt(svg);
    expect(new Set([0.1, 0.3, 0.7, 0.9].map((x) => at(x, x).join())).size).toBe(1);
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  });

  it("do not let a singular corner take all the colours", () => {
    const samples = Float64Array.from({ length: 1000 }, (_, i) => (i < 999 ? i / 1000 : 1e6));
    const [from, to] = robustRange(samples, [0, 1e6]);
    expect([from, Math.round(to * 10)]).toEqual([0, 13]);
    expect(colourScale([from, to], [0, 1e6], false).exceeded).toEqual([false, true]);
  });

  it("get paler with the value in greyscale, also where it changes sign", () => {
    const greys = colourScale([-1, 1], [-1, 1], true, true).colours.map(channels);
    expect(greys.every(([r, g, b], i) => r === g && g === b && r > (greys[i - 1]?.[0] ?? 0))).toBe(
      true,
    );
  });

  it("outline triangles that meet at hanging points as one shape", () => {
    const [a, b] = twoPhases(0.37).regions;
    const points = Float64Array.from([...a.points, ...b.points], (value) => 100 * value);
    const cells = Int32Array.from([
      ...a.cells,
      ...b.cells.map((point) => point + a.points.length / 2),
    ]);
    const areas = outline({ points, cells }).map((loop) => signedArea(polyline(loop, points)));
    expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(1e4, 8);
    expect(Math.min(...areas)).toBeGreaterThan(0);
  });

  it.each([0, 0.37, 0.5, 1])("slice a cube once at y = %d, faces included", (at) => {
    const cube = boxRegion(
      "inside",
      [
        [0, 2],
        [0, 1],
        [0, 3],
      ],
      2,
      { p: (x, y, z) => x + 10 * y + 100 * z },
    );
    const [{ points, cells, fields }] = sectionOf(
      { dim: 3, regions: [cube], boundary: noBoundary },
      { axis: 1, at },
    ).regions;
    let area = 0;
    for (let i = 0; i < cells.length; i += 3) {
      area += Math.abs(signedArea(polyline([...cells.subarray(i, i + 3), cells[i]], points)));
    }
    expect(area).toBeCloseTo(6, 12);
    fields[0].values.forEach((value, i) =>
      expect(value).toBeCloseTo(points[2 * i] + 10 * at + 100 * points[2 * i + 1], 10),
    );
  });

  describe("with streamlines", () => {
    const square = [
      [0, 1],
      [0, 1],
    ];
    const rotation = (speed) => (x, y) => [speed * (0.5 - y), speed * (x - 0.5)];
    const flat = (fields) => ({
      regions: [boxRegion("inside", square, 2, fields)],
      boundary: noBoundary,
    });
    const picture = (section, options) =>
      draw(section, { streamlines: undefined, draft: true, ...options });
    const linesIn = (svg) => /stroke-width="0.65" d="([^"]+)"/.exec(svg)?.[1];

    it.each([
      ["noise beside its pressure", 1e-10, 2, { viscosity: 1 }, false],
      ["spurious currents", 1e-8, 2, { viscosity: 1 }, true],
      ["the creep of rock in SI units", 1e-9, 1e9, { viscosity: 1e21 }, true],
      ["slow water under its own weight", 1e-4, 10, { viscosity: 1e-6, hasInertia: true }, true],
      ["creeping water under gravity", 1e-6, 1e4, { viscosity: 1e-3, hasWeight: true }, true],
      ["still water under gravity", 1e-10, 1e4, { viscosity: 1e-3, hasWeight: true }, false],
      ["a slow flow of an unknown fluid", 1e-14, 2, undefined, true],
    ])("tell %s from rest", (_, speed, pressure, fluid, isDrawn) => {
      const svg = picture(flat({ u: rotation(speed), p: (x, y) => pressure * y }), { fluid });
      expect(linesIn(svg) !== undefined).toBe(isDrawn);
      expect(svg.includes("round-off")).toBe(!isDrawn);
    });

    it("show none in a slice that the flow only crosses", () => {
      const u = (x, y) => [...rotation(1e-15)(x, y), 1];
      const regions = [boxRegion("inside", [...square, [0, 1]], 2, { u, p: () => 0 })];
      const section = sectionOf({ dim: 3, regions, boundary: noBoundary }, { axis: 2, at: 0.4 });
      expect(linesIn(picture(section))).toBeUndefined();
    });

    it("follow the vector that is drawn, and over a scalar the velocity", () => {
      const fields = { w: () => [1, 0], u: rotation(1), p: () => 0 };
      const [p, u, w, wx] = ["p", "u", "w", "w.x"].map((field) =>
        linesIn(picture(flat(fields), { field })),
      );
      expect([p === u, wx === w, u === w]).toEqual([true, true, false]);
    });
  });

  it("follow a rotation in closed circles, the right way round", () => {
    const raster = (valueAt) => ({
      columns: 101,
      rows: 101,
      spacing: 2,
      inside: new Uint8Array(101 * 101).fill(1),
      values: Float64Array.from({ length: 101 * 101 }, (_, n) =>
        valueAt((n % 101) - 50, 50 - Math.floor(n / 101)),
      ),
    });
    const lines = streamlines({ across: raster((x, y) => -y), up: raster((x) => x) });
    const closed = lines.filter((line) => line[0] === line.at(-2) && line[1] === line.at(-1));
    expect(closed.length).toBeGreaterThanOrEqual(3);
    for (const line of closed) {
      // Anticlockwise in the plane is a negative area in pixels, whose y points down.
      const radius = Math.hypot(line[0] - 100, line[1] - 100);
      expect(signedArea(line) / (Math.PI * radius ** 2)).toBeCloseTo(-1, 1);
    }
  });
});

describe("charts", () => {
  it("thin a long history without losing a spike", () => {
    const x = Float64Array.from({ length: 200_000 }, (_, i) => i);
    const y = x.map((i) => Math.sin(i / 1e4) + (i % 9973 === 17 ? (i % 2 ? 5 : -5) : 0));
    const points = thinned(x, y, (value) => Math.floor(value / 400));
    expect(points.length).toBeLessThanOrEqual(2000);
    expect(points.filter(([, value]) => Math.abs(value) > 2).map(([at]) => at)).toEqual([
      ...x.filter((i) => i % 9973 === 17),
    ]);
    expect(points.every(([at], i) => i === 0 || at > points[i - 1][0])).toBe(true);
  });

  it("keep a long history's spike in a data file of bounded size", () => {
    const times = Float64Array.from({ length: 50_000 }, (_, i) => i);
    const trace = { label: "f", times, values: times.map((i) => (i === 31_415 ? 9 : Math.sin(i))) };
    const [t, f] = signalPanel([trace], { kind: "history", of: "f" }, { clock: "t" }).data;
    expect(t.values.length).toBeLessThanOrEqual(20_000);
    expect(t.values[f.values.indexOf(9)]).toBe(31_415);
  });

  it("keep three coinciding lines visible", () => {
    const x = Array.from({ length: 400 }, (_, i) => i);
    const series = [1, 0, 0].map((spike, i) => ({
      label: `run ${i}`,
      times: x,
      values: x.map((t) => t / 100 + (t % 40 === 7 ? spike : 0)),
    }));
    const pixel = rendered(
      drawFigure([signalPanel(series, { kind: "history", of: "f" }, { clock: "t" })]),
    );
    const counts = { orange: 0, blue: 0, black: 0 };
    for (let column = 200; column < 400; column++) {
      const colours = Array.from({ length: 560 }, (_, row) => pixel(column, 50 + row / 2));
      counts.orange += Number(colours.some(([r, , b]) => r - b > 100));
      counts.blue += Number(colours.some(([r, , b]) => b - r > 60));
      counts.black += Number(colours.some((colour) => Math.max(...colour) < 50));
    }
    // Each line has dashes of its own, so each shows in a share of the 200 columns.
    expect(counts.orange).toBeGreaterThan(50);
    expect(counts.blue).toBeGreaterThan(80);
    expect(counts.black).toBeGreaterThan(80);
  });

  it.each([3, -1.5])("draw a slope triangle of order %d below its line", (order) => {
    const line = [1, 0.5, 0.25].map((h) => [h, 7 * h ** order]);
    const [{ corners }] = slopeTriangles([line], [Math.abs(order)], line);
    const [from, , to] = corners;
    expect(Math.log(to[1] / from[1]) / Math.log(to[0] / from[0])).toBeCloseTo(order, 12);
    expect(corners.every(([h, error]) => error < 7 * h ** order)).toBe(true);
  });

  it.each([
    [[5.5795351, 5.5795354], false],
    [[0, 0], false],
    [[-2e-17, 3e-17], false],
    [[1e9, 1e9 + 1], false],
    [[3e-16, 2e14], true],
    [[0.021, 0.022], true],
    [[4, 4], true],
    [[0.3, 7], true],
  ])("label the axis %j with ticks that differ", (values, log) => {
    for (const upright of [true, false]) {
      const { ticks, domain } = axisFor(values, {
        label: "",
        length: 400,
        upright,
        log,
        padding: 0.05,
      });
      expect(ticks.length).toBeGreaterThanOrEqual(2);
      expect(new Set(ticks.map(({ text }) => text)).size).toBe(ticks.length);
      expect(domain[0] <= values[0] && values[1] <= domain[1]).toBe(true);
    }
  });

  it("show Greek and mathematical text in a PNG with the shipped font alone", async () => {
    const image = async (text) =>
      Buffer.from(
        await toPng(
          `<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"><text y="15">${text}</text></svg>`,
        ),
      ).toString("hex");
    const texts = ["", "\u{10FFFD}", ..."Δν∞‖∇⁻⁷≤"];
    expect(new Set(await Promise.all(texts.map(image))).size).toBe(texts.length);
  });
});
