import { escapeMarkup, validInXml } from "./markup.js";

export interface Column {
  readonly heading: string;
  /** A heading above this one, shared with neighbours that have the same. */
  readonly group?: string;
  /** Numbers stand to the right, and LaTeX sets them as mathematics. */
  readonly numeric?: boolean;
}

/** A table whose cells are already written out. */
export interface TextTable {
  readonly title?: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly string[])[];
}

const oneLine = (text: string): string => validInXml(text).replace(/\s+/g, " ").trim();

/** Runs of neighbouring columns with the same group; none if no column has one. */
function groupsOf({ columns }: TextTable): { label: string; first: number; span: number }[] {
  const groups: { label: string; first: number; span: number }[] = [];
  columns.forEach(({ group = "" }, first) => {
    if (groups.at(-1)?.label === group) groups[groups.length - 1].span++;
    else groups.push({ label: group, first, span: 1 });
  });
  return groups.some(({ label }) => label !== "") ? groups : [];
}

export function markdownTable({ title, columns, rows }: TextTable): string {
  const escape = (text: string): string => oneLine(text).replace(/[\\`*_[\]<>|&$~]/g, "\\$&");
  const headings = columns.map(({ heading, group }) => [group, heading].filter(Boolean).join(": "));
  const cells = [headings, ...rows].map((row) => row.map(escape));
  const widths = columns.map((_, c) =>
    cells.reduce((most, row) => Math.max(most, row[c].length), 3),
  );
  const padded = cells.map((row) =>
    row.map((cell, c) => (columns[c].numeric ? cell.padStart(widths[c]) : cell.padEnd(widths[c]))),
  );
  const rule = columns.map(({ numeric }, c) => "-".repeat(widths[c] - 1) + (numeric ? ":" : "-"));
  const lines = [padded[0], rule, ...padded.slice(1)].map((row) => `| ${row.join(" | ")} |\n`);
  return (title ? `**${escape(title)}**\n\n` : "") + lines.join("");
}

const greek =
  "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma " +
  "sigma tau upsilon varphi chi psi omega";
const capitalGreek =
  "- - Gamma Delta - - - Theta - - Lambda - - Xi - Pi - - Sigma - Upsilon Phi - Psi Omega";

function letters(first: string, names: string): [string, string][] {
  return names
    .split(" ")
    .flatMap((name, index): [string, string][] =>
      name === "-" ? [] : [[String.fromCharCode(first.charCodeAt(0) + index), `$\\${name}$`]],
    );
}

/** What pdfLaTeX would obey, misprint or refuse. */
const latexForms = new Map<string, string>([
  ...[..."#$%&_{}"].map((character): [string, string] => [character, `\\${character}`]),
  ...[..."<>|"].map((character): [string, string] => [character, `$${character}$`]),
  ...[..."⁰¹²³⁴⁵⁶⁷⁸⁹"].map((digit, value): [string, string] => [digit, `\${}^${value}$`]),
  ...[..."₀₁₂₃₄₅₆₇₈₉"].map((digit, value): [string, string] => [digit, `\${}_${value}$`]),
  ...letters("α", greek),
  ...letters("Α", capitalGreek),
  ...Object.entries({
    "\\": "\\textbackslash{}",
    "^": "\\textasciicircum{}",
    "~": "\\textasciitilde{}",
    "[": "{[}",
    "*": "{*}",
    "⁻": "${}^-$",
    "−": "$-$",
    "×": "$\\times$",
    "±": "$\\pm$",
    "≤": "$\\le$",
    "≥": "$\\ge$",
    "≈": "$\\approx$",
    "∞": "$\\infty$",
    "‖": "$\\|$",
    "∇": "$\\nabla$",
    "∂": "$\\partial$",
    "→": "$\\to$",
    ℓ: "$\\ell$",
  }),
]);

function latexText(text: string): string {
  return Array.from(oneLine(text), (character) => latexForms.get(character) ?? character).join("");
}

function latexNumber(text: string): string {
  const match = /^(-?[\d.]+)(?:e([+-]?\d+))?$/.exec(text);
  if (!match) return latexText(text);
  return `$${match[1]}${match[2] ? ` \\times 10^{${Number(match[2])}}` : ""}$`;
}

/** A `tabular` for the booktabs package, to be put in the user's own `table`. */
export function latexTable(table: TextTable): string {
  const { title, columns, rows } = table;
  const line = (cells: readonly string[]): string => `${cells.join(" & ")} \\\\`;
  const groups = groupsOf(table);
  const spans = groups.map(({ label, span }) => `\\multicolumn{${span}}{c}{${latexText(label)}}`);
  const rules = groups.map(
    ({ label, first, span }) => label && `\\cmidrule(lr){${first + 1}-${first + span}}`,
  );
  return [
    ...(title ? [`% ${oneLine(title).replaceAll("^^", "^ ^")}`] : []),
    "% Needs \\usepackage{booktabs}",
    `\\begin{tabular}{${columns.map(({ numeric }) => (numeric ? "r" : "l")).join("")}}`,
    "\\toprule",
    ...(groups.length > 0 ? [line(spans), rules.join("")] : []),
    line(columns.map(({ heading }) => latexText(heading))),
    "\\midrule",
    ...rows.map((row) =>
      line(row.map((cell, c) => (columns[c].numeric ? latexNumber : latexText)(cell))),
    ),
    "\\bottomrule",
    "\\end{tabular}\n",
  ].join("\n");
}

export function htmlTable(table: TextTable): string {
  const { title, columns, rows } = table;
  const line = (tag: string, cells: readonly string[]): string => {
    const cell = (text: string, c: number): string =>
      `<${tag}${columns[c].numeric ? ' class="number"' : ""}>${escapeMarkup(text)}</${tag}>`;
    return `<tr>${cells.map(cell).join("")}</tr>`;
  };
  const groups = groupsOf(table).map(
    ({ label, span }) =>
      `<th colspan="${span}"${label ? ' class="group"' : ""}>${escapeMarkup(label)}</th>`,
  );
  return [
    `<table>${title ? `<caption>${escapeMarkup(title)}</caption>` : ""}<thead>`,
    groups.length > 0 ? `<tr>${groups.join("")}</tr>` : "",
    line(
      "th",
      columns.map(({ heading }) => heading),
    ),
    `</thead><tbody>${rows.map((row) => line("td", row)).join("\n")}</tbody></table>`,
  ].join("");
}
