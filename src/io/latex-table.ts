// A table as a LaTeX `tabular` for the booktabs package, set so that it fits a width.
import { latexLabel } from "./labels/latex.js";
import { needsAms } from "./labels/symbols.js";
import { fontSize, textWidth, wrapped } from "./plots/text.js";
import { type Column, groupsOf, oneLine, type TextTable } from "./tables.js";

/** 17.4 cm, the text of a page with two columns. All lengths here are in points. */
const pageWidth = 493;

/** From a width in a plot to one in Computer Modern of 10 points, on the safe side. */
const pointsPerPixel = (0.85 * 10) / fontSize;

/** Ever tighter: whether long texts are broken, the font's size beside 10 points, and the padding of a cell. */
const settings = [
  { breaks: false, scale: 1, padding: 6 },
  { breaks: true, scale: 1, padding: 6 },
  { breaks: true, scale: 0.93, padding: 4, font: "\\small" },
  { breaks: true, scale: 0.86, padding: 3, font: "\\footnotesize" },
];
type Setting = (typeof settings)[number];

const widestText = 170;
const narrowestHeading = 56;

const numberPattern = /^(≥ )?(-?[\d.]+)(?:e([+-]?\d+))?$/;
const widthOf = (label: string): number => textWidth(label) * pointsPerPixel;
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

function cellOf(text: string, { numeric, notation }: Column): { code: string; width: number } {
  const [, bound, mantissa, exponent] = (numeric && numberPattern.exec(text)) || [];
  if (!mantissa) return { code: latexLabel(oneLine(text)), width: widthOf(text) };
  const power = Number(exponent);
  const width =
    5 * mantissa.length +
    (mantissa[0] === "-" ? 3 : 0) +
    (bound ? 11 : 0) +
    (exponent ? (notation === "e" ? 12 : 25) + 4 * exponent.length : 0);
  const inMaths = (code: string): { code: string; width: number } => ({
    code: `$${bound ? "\\ge " : ""}${code}$`,
    width,
  });
  if (notation === "siunitx") return inMaths(`\\num{${text.replace("≥ ", "")}}`);
  if (exponent === undefined) return inMaths(mantissa);
  if (notation === "e") return inMaths(`${mantissa}\\mathrm{e}{${power}}`);
  if (mantissa === "1") return inMaths(power === 0 ? "1" : `10^{${power}}`);
  return inMaths(
    power === 0 ? `${mantissa}\\phantom{{} \\times 10^{-0}}` : `${mantissa} \\times 10^{${power}}`,
  );
}

/** A heading, in several lines if it is wider than `room`. */
function headingOf(label: string, room: number, align: string): { code: string; width: number } {
  const lines =
    widthOf(label) > room
      ? wrapped(oneLine(label), room / pointsPerPixel, Infinity, false)
      : [oneLine(label)];
  const code = lines.map(latexLabel).join("\\\\");
  return {
    code: lines.length > 1 ? `\\begin{tabular}[b]{@{}${align}@{}}${code}\\end{tabular}` : code,
    width: Math.max(...lines.map(widthOf)),
  };
}

function tabularOf(
  table: TextTable,
  { breaks, scale, padding }: Setting,
): { lines: string[]; width: number } {
  const { columns, rows, sections = [] } = table;
  const line = (cells: readonly { code: string }[]): string =>
    `${cells.map(({ code }) => code).join(" & ")} \\\\`;
  const cells = rows.map((row) => row.map((text, c) => cellOf(text, columns[c])));
  const natural = columns.map((_, c) =>
    cells.reduce((most, row) => Math.max(most, row[c].width), 0),
  );
  const isParagraph = columns.map(
    ({ numeric }, c) => breaks && !numeric && natural[c] > widestText,
  );
  const aligns = columns.map(({ numeric }) => (numeric ? "r" : "l"));
  const own = natural.map((width, c) => (isParagraph[c] ? widestText / scale : width));
  const room = (width: number): number => (breaks ? Math.max(width, narrowestHeading) : Infinity);
  const headings = columns.map(({ heading }, c) => headingOf(heading, room(own[c]), aligns[c]));
  const widths = own.map((width, c) => Math.max(width, headings[c].width) * scale + 2 * padding);
  const groups = groupsOf(table).map(({ label, first, span }) => {
    const below = sum(widths.slice(first, first + span)) - 2 * padding;
    const { code, width } = headingOf(label, room(below / scale), "c");
    return {
      code: `\\multicolumn{${span}}{c}{${code}}`,
      rule: label && `\\cmidrule(lr){${first + 1}-${first + span}}`,
      excess: Math.max(0, width * scale - below),
    };
  });
  const lines = [
    `\\begin{tabular}{${aligns.map((align, c) => (isParagraph[c] ? `p{${widestText}pt}` : align)).join("")}}`,
    "\\toprule",
    ...(groups.length > 0 ? [line(groups), groups.map(({ rule }) => rule).join("")] : []),
    line(headings),
    ...cells.flatMap((row, r) =>
      r === 0 || sections.includes(r) ? ["\\midrule", line(row)] : [line(row)],
    ),
    "\\bottomrule",
    "\\end{tabular}",
  ];
  return { lines, width: sum([...widths, ...groups.map(({ excess }) => excess)]) };
}

/** The table in parts that fit, each with the key columns. A group is split only if it must be. */
function partsOf(table: TextTable, fits: (part: TextTable) => boolean): TextTable[] {
  const { columns, rows, keys = 1 } = table;
  const part = (from: number, to: number): TextTable => {
    const kept = <Item>(all: readonly Item[]): Item[] => [
      ...all.slice(0, keys),
      ...all.slice(from, to),
    ];
    return { ...table, columns: kept(columns), rows: rows.map(kept) };
  };
  const parts: TextTable[] = [];
  for (let from = keys; from < columns.length;) {
    let most = from + 1;
    while (most < columns.length && fits(part(from, most + 1))) most++;
    const ends = Array.from({ length: most - from }, (_, i) => most - i);
    const isWhole = (end: number): boolean =>
      !columns[end]?.group || columns[end].group !== columns[end - 1].group;
    const keepsRate = (end: number): boolean => !columns[end]?.isAttached;
    const to = ends.find((end) => isWhole(end) && keepsRate(end)) ?? ends.find(keepsRate) ?? most;
    parts.push(part(from, to));
    from = to;
  }
  return parts.length > 0 ? parts : [table];
}

/** To be put in the user's own `table`. One that is too wide gets a smaller font, and then is split. */
export function latexTable(table: TextTable): string {
  const { title, columns, width = pageWidth } = table;
  const fits = (part: TextTable, setting: Setting): boolean =>
    tabularOf(part, setting).width <= width;
  const tightest = settings[settings.length - 1];
  const setting = settings.find((each) => fits(table, each)) ?? tightest;
  const parts = fits(table, setting) ? [table] : partsOf(table, (part) => fits(part, tightest));
  const tabulars = parts
    .map((part) => tabularOf(part, setting).lines.join("\n"))
    .join("\n\\par\\medskip\\noindent\n");
  const body = setting.font
    ? `{${setting.font}\\setlength{\\tabcolsep}{${setting.padding}pt}%\n${tabulars}}`
    : tabulars;
  const packages = [
    "booktabs",
    ...(needsAms.test(body) ? ["amsmath", "amssymb"] : []),
    ...(columns.some(({ notation }) => notation === "siunitx") ? ["siunitx"] : []),
  ];
  return [
    ...(title ? [`% ${latexLabel(oneLine(title)).replaceAll("^^", "^ ^")}`] : []),
    `% Needs \\usepackage{${packages.join(",")}}`,
    `${body}\n`,
  ].join("\n");
}
