// Writes docs/validation.md from what `cutfem verify --all` left in its folder (results/verify).
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { catalogue } from "../dist/io/catalogue.js";
import { readInput } from "../dist/io/input.js";

const [folder = "results/verify"] = process.argv.slice(2);
const page = "docs/validation.md";

const entries = catalogue().map((entry) => {
  const file = join(folder, entry.name, "result.json");
  const { verdicts, runs = [] } = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
  return { ...entry, data: readInput(entry.file).data, verdicts, runs };
});

const row = (cells) =>
  `| ${cells.map((cell) => String(cell).replaceAll("|", "\\|")).join(" | ")} |`;
const table = (heading, rows) => [heading, heading.map(() => "---"), ...rows].map(row).join("\n");

function outcome({ data, verdicts, runs }) {
  if (Object.keys(data.expect ?? {}).length === 0) return "expects nothing";
  if (!verdicts) return "not run for this page";
  const count = (kind) => verdicts.filter(({ verdict }) => verdict === kind).length;
  const counts = ["met", "differs", "missed"]
    .flatMap((kind) => (count(kind) ? `${count(kind)} ${kind}` : []))
    .join(", ");
  const pending = runs.filter(({ status }) => status === "pending").length;
  return pending > 0 ? `${counts}; ${pending} of ${runs.length} runs not run` : counts;
}

function comparison({ name, data, verdicts = [] }) {
  const shown = verdicts.filter(
    ({ published, verdict }) => published !== undefined || verdict !== "met",
  );
  if (shown.length === 0) return [];
  const reasons = [...new Set(shown.flatMap(({ reason }) => reason ?? []))];
  const rows = shown.map(({ name, ours, published = "", verdict, reason }) => [
    name,
    ours === undefined ? "none" : Number(ours.toPrecision(6)),
    published,
    reason ? `${verdict} (${reasons.indexOf(reason) + 1})` : verdict,
  ]);
  return [
    `### ${name}`,
    data.source ?? "",
    table(["Quantity", "Ours", "Published", "Verdict"], rows),
    reasons.map((reason, i) => `${i + 1}. ${reason}`).join("\n"),
  ];
}

const text = [
  "# Validation",
  `Each shipped case and study states what it expects: closed forms, orders of convergence, or published
values. \`cutfem verify NAME\` checks one and prints every figure, \`cutfem verify\` those under a minute,
and \`--all\` the rest. "Differs" means that we pin our own value and give the reason why the published
one is another. \`scripts/write-validation.js\` writes this page from the results.`,
  "## Beside published values",
  ...entries.flatMap(comparison),
  "## All cases and studies",
  table(
    ["Name", "Shows", "Expectations"],
    entries.map((entry) => [`\`${entry.name}\``, entry.title ?? "", outcome(entry)]),
  ),
].join("\n\n");
writeFileSync(page, await format(text, { ...(await resolveConfig(page)), filepath: page }));
