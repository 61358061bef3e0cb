// Each of our own parsers gives back what was written, and for a damaged file a clear refusal.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect } from "vitest";
import { numericColumn, parseSheet } from "../../src/io/csv-sheet.js";
import { csvLine } from "../../src/io/csv.js";
import { InputError } from "../../src/io/errors.js";
import { parseGmsh } from "../../src/io/gmsh/gmsh.js";
import { GmshError } from "../../src/io/gmsh/reader.js";
import { formatGrid, parseGrid } from "../../src/io/vtk-grid.js";
import { finalRows } from "../../src/study/oscillation-rows.js";
import { evenlySpaced, SampleError } from "../../src/study/oscillation-samples.js";
import { measures } from "../mesh/measures.js";
import { edited, edits, fuzz } from "./fuzzing.js";
import { elementKinds, gmshFile, gridOf } from "./gmsh-writer.js";
import { twoPhases } from "./snapshots.js";

const anyPlace = fc.noBias(fc.nat());
const generator = (seed) => () => (seed = (seed * 48271 + 11) % 2147483647) / 2147483647;

/** The result of some work, or undefined if it throws an error of the given kind. */
function unless(kind, work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof kind) return undefined;
    throw error;
  }
}

describe("CSV", () => {
  const notations = {
    shortest: String,
    fixed: (x) => x.toFixed(5),
    exponent: (x) => x.toExponential(6).replace(/e([+-])(\d)$/, "e$10$2"),
    fortran: (x) => x.toExponential(5).replace(/e([+-])(\d)$/, "D$10$2"),
  };
  const tables = fc
    .record({
      seed: anyPlace,
      width: fc.integer({ min: 2, max: 5 }),
      length: fc.integer({ min: 12, max: 30 }),
      notation: fc.constantFrom(...Object.keys(notations)),
      delimiter: fc.constantFrom(",", ", ", ";", "\t", "|", " ", "   ", " \t"),
      mark: fc.constantFrom(".", ","),
      quote: fc.constantFrom("", '"'),
      title: fc.constantFrom(
        "",
        "Run 7\n",
        "# a, b; c\n\n",
        '"Forces" at Re 100 on a 5" pipe today\n',
      ),
      comment: fc.constantFrom("", "# ", "% "),
      ending: fc.constantFrom("\n", "", "\n\n"),
    })
    .map(({ seed, width, length, notation, delimiter, mark, quote, title, comment, ending }) => {
      const random = generator(seed);
      const columns = ["time", "drag", "lift", "moment", "power"].slice(0, width);
      const number = () => Number(((random() - 0.4) * 10 ** (6 * random() - 3)).toPrecision(8));
      const texts = Array.from({ length }, () => columns.map(() => notations[notation](number())));
      const marked = (text) => (delimiter[0] === "," && !quote ? text : text.replace(".", mark));
      const cells = texts.map((row) => row.map((text) => quote + marked(text) + quote));
      const head = `${title}${comment}${columns.join(delimiter)}\n`;
      const write = (rows) => head + rows.map((row) => row.join(delimiter)).join("\n") + ending;
      const values = columns.map((_, c) => texts.map((row) => Number(row[c].replace("D", "e"))));
      return { columns, cells, values, write, notation, text: write(cells) };
    });
  const valuesOf = (sheet) => sheet.columns.map((_, column) => [...numericColumn(sheet, column)]);

  fuzz(
    "every dialect gives the table that was written",
    fc.property(tables, ({ columns, values, text }) => {
      const sheet = parseSheet(text, "f");
      expect([sheet.columns, sheet.values.map((column) => [...column])]).toEqual([columns, values]);
    }),
    50,
  );

  fuzz(
    "a lost cell never moves the others",
    fc.property(tables, anyPlace, anyPlace, fc.boolean(), (table, row, column, leavesBlank) => {
      const { cells, columns, write } = table;
      const [r, c] = [row % cells.length, column % columns.length];
      const text = write(cells.with(r, cells[r].toSpliced(c, 1, ...(leavesBlank ? [""] : []))));
      expect(() => valuesOf(parseSheet(text, "f"))).toThrow(InputError);
    }),
    50,
  );

  fuzz(
    "a file cut in its last rows gives no wrong number in silence",
    fc.property(tables, fc.nat(60), ({ text, values, notation }, lost) => {
      const sheet = unless(InputError, () => parseSheet(text.slice(0, text.length - lost), "f"));
      const read = sheet && !sheet.cutCell && unless(InputError, () => valuesOf(sheet));
      // Among numbers of all lengths, a shorter one does not stand out.
      if (!read || notation === "shortest") return;
      expect(read).toEqual(values.map((column) => column.slice(0, read[0].length)));
    }),
    50,
  );

  fuzz(
    "any damage gives finite numbers or a refusal",
    fc.property(tables, edits([...'017.,;"()#-e|\t\n ', "nan", "t"], 12), ({ text }, changes) => {
      const read = unless(InputError, () => valuesOf(parseSheet(edited(text, changes), "f")));
      return !read || read.flat().every(Number.isFinite);
    }),
    50,
  );

  const word = fc.stringMatching(/^[=+@a-z][a-z,;"|=é ]{0,6}x$/);
  const doubles = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
  fuzz(
    "what we write is read back exactly",
    fc.property(fc.array(fc.tuple(word, doubles), { minLength: 2, maxLength: 5 }), (pairs) => {
      const [names, row] = [0, 1].map((i) => pairs.map((pair) => pair[i]));
      const sheet = parseSheet(csvLine(names) + csvLine(row), "f");
      expect([sheet.columns, valuesOf(sheet).flat()]).toEqual([names, row]);
    }),
    50,
  );

  const clocks = fc.record({
    start: fc.constantFrom(0, 1, 20, 100),
    step: fc.constantFrom(0.01, 0.00125, 0.0005, 1 / 300, 0.014, 0.0007),
    count: fc.integer({ min: 60, max: 300 }),
  });
  const printed = ({ start, step, count }) =>
    Float64Array.from({ length: count }, (_, i) => Number((start + (i + 1) * step).toPrecision(6)));
  const judged = (times, values) => {
    const { rows, notes } = finalRows(times, [values]);
    const [t, f] = [times, values].map((all) => Float64Array.from(rows, (row) => all[row]));
    const { note, ...even } = evenlySpaced({ times: t, values: f });
    return { ...even, notes: note ? [...notes, note] : notes };
  };

  fuzz(
    "rounded times keep every value and their step",
    fc.property(clocks, (clock) => {
      const values = printed(clock).map((_, i) => Math.sin(i * i));
      const even = judged(printed(clock), values);
      expect(even.values).toEqual(values);
      expect((even.times[1] - even.times[0]) / clock.step).toBeCloseTo(1, 1.5);
    }),
    25,
  );

  fuzz(
    "rows that are missing from a history do not pass in silence",
    fc.property(
      clocks,
      fc.integer({ min: 5, max: 50 }),
      fc.integer({ min: 1, max: 4 }),
      (clock, at, lost) => {
        const times = printed(clock).filter((_, i) => i < at || i >= at + lost);
        const even = unless(SampleError, () => judged(times, times.map(Math.sin)));
        return !even || even.notes.length > 0;
      },
    ),
    25,
  );
});

describe("Gmsh", () => {
  const files = fc
    .record({
      kind: fc.constantFrom(...elementKinds),
      count: fc.integer({ min: 1, max: 3 }),
      // Beyond this, a prism can be too twisted for flat faces, and is refused.
      jitter: fc.constantFrom(0, 0.1, 0.17),
      seed: anyPlace,
      version: fc.constantFrom("2.2", "4.1"),
      form: fc.constantFrom("text", "LE", "BE"),
    })
    .map(({ kind, count, jitter, seed, version, form }) => {
      const grid = gridOf(kind, count, jitter, generator(seed));
      return { dim: grid.dim, bytes: gmshFile(grid, version, form) };
    });
  const refuseWarning = (message) => expect.fail(message);

  fuzz(
    "every form gives the unit square or cube, with no hanging node",
    fc.property(files, ({ dim, bytes }) => {
      const mesh = parseGmsh(bytes, { onWarning: refuseWarning });
      expect(measures(mesh)).toEqual({ volume: 1, boundary: 2 * dim, 7: 1 });
    }),
    25,
  );

  fuzz(
    "a file that is cut short is refused",
    fc.property(files, anyPlace, ({ bytes }, at) => {
      expect(() => parseGmsh(bytes.subarray(0, at % (bytes.length - 1)))).toThrow(GmshError);
    }),
    50,
  );

  const saved = ["channel-2.2", "channel-4.1", "wedge-4.1", "ring-2.2", "ring-4.1", "periodic"].map(
    (name) => readFileSync(new URL(`gmsh/${name}.msh`, import.meta.url), "latin1"),
  );
  const sources = fc.oneof(
    fc.constantFrom(...saved),
    files.map(({ bytes }) => bytes.toString("latin1")),
  );
  const pieces = [
    "0",
    "1",
    "4",
    "-1",
    "0.5",
    "1e99",
    "x",
    " ",
    "\n",
    "$Nodes",
    '"',
    "\0",
    "\x01",
    "\xff",
  ];
  const overwritten = (text, [[at, , put]]) => edited(text, [[at, put.length, put]]);

  fuzz(
    "any damage gives a mesh, or a fault with its place",
    fc.property(sources, edits(pieces, 3), fc.boolean(), (text, changes, keepsLength) => {
      const bytes = Buffer.from((keepsLength ? overwritten : edited)(text, changes), "latin1");
      try {
        return measures(parseGmsh(bytes)).volume > 0;
      } catch (error) {
        if (!(error instanceof GmshError)) throw error;
        return error.place >= 0 && !/undefined|\[object/.test(error.message);
      }
    }),
    150,
  );
});

describe("VTU", () => {
  const text = formatGrid({ ...twoPhases(0.3).regions[0], dim: 2, corners: 3 });
  const numbers = ({ fields, ...rest }) => [rest, fields.map((field) => ({ ...field, name: "" }))];
  const whole = numbers(parseGrid(text));

  fuzz(
    "a damaged file gives the same numbers or none",
    fc.property(edits([...'017A/=<>" \n'], 3), (changes) => {
      const grid = unless(Error, () => parseGrid(edited(text, changes)));
      if (grid) expect(numbers(grid)).toEqual(whole);
    }),
    50,
  );
});
