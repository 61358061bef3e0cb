import { join } from "node:path";
import type { Command } from "commander";
import { groupBy } from "../model/records.js";
import { InputError } from "../io/errors.js";
import type { InputFile } from "../io/input.js";
import type { Verdict } from "../study/result.js";
import { explainError } from "./failure.js";
import { type CommonFlags, withCommonFlags, withExamples } from "./flags.js";
import { formatTable, formatVerdicts, paragraphs } from "../io/format.js";
import { Interrupted } from "./interrupt.js";
import { failOnMissed } from "./outcome.js";
import { terminal, type Terminal } from "./terminal.js";

interface VerifyFlags extends CommonFlags {
  readonly all?: boolean;
}

interface Verified {
  readonly name: string;
  readonly status: "met" | "differs" | "missed" | "failed";
  readonly error?: string;
  readonly verdicts: readonly Verdict[];
}

type Trial = (out: Terminal) => Promise<Pick<Verified, "verdicts" | "error">>;

const quickSeconds = 60;

/** Validates a case or a study. Gives its trial, unless it expects nothing. */
async function trialOf(input: InputFile, flags: VerifyFlags): Promise<Trial | undefined> {
  const { isStudy } = await import("../io/input-text.js");
  const dir = join(flags.out ?? join("results", "verify"), input.name);
  if (!isStudy(input.data)) {
    const { prepareCase, solveCase } = await import("./single.js");
    const prepared = prepareCase(input, flags.set, { keepExpectations: true });
    if (Object.keys(prepared.job.spec.expect as object).length === 0) return undefined;
    return async (out) => {
      const { verdicts } = (await solveCase(prepared, dir, flags, out)).result;
      failOnMissed(verdicts, out);
      return { verdicts };
    };
  }
  const { loadStudy } = await import("../io/load.js");
  const { planChecks } = await import("../study/checks.js");
  const { reportTroubles, sweep } = await import("./sweep.js");
  const study = loadStudy(input, flags.set);
  if (planChecks(study.plan).length === 0) return undefined;
  return async (out) => {
    const { result } = await sweep(study, dir, flags, out);
    reportTroubles(result, out);
    const failed = [...result.runs, result.reference, ...(result.references ?? [])].find(
      (run) => run?.error,
    );
    return { verdicts: result.verdicts, error: failed?.error };
  };
}

async function carryOut(name: string, trial: Trial, out: Terminal): Promise<Verified> {
  const named = {
    ...out,
    warn: (text: string) => out.warn(`${name}: ${text}`),
    fail: (text: string) => out.fail(`${name}: ${text}`),
  };
  try {
    const { verdicts, error } = await trial(named);
    const has = (status: string): boolean => verdicts.some(({ verdict }) => verdict === status);
    const worst = (["missed", "differs"] as const).find(has) ?? "met";
    return { name, status: error ? "failed" : worst, error, verdicts };
  } catch (error) {
    if (error instanceof Interrupted || error instanceof InputError) throw error;
    const { message } = explainError(error);
    named.fail(message);
    return { name, status: "failed", error: message, verdicts: [] };
  }
}

function counted(statuses: readonly Verified["status"][]): string {
  const counts = (["met", "differs", "missed", "failed"] as const).flatMap((status) => {
    const count = statuses.filter((each) => each === status).length;
    return count > 0 ? `${count} ${status}` : [];
  });
  return counts.join(", ");
}

/** A line per kind of expectation, so that a pin of our own output never counts as a comparison. */
function tally(verdicts: readonly Verdict[]): string {
  const rows = [...groupBy(verdicts, ({ kind }) => kind ?? "no kind")].map(([kind, ofKind]) => [
    kind,
    counted(ofKind.map(({ verdict }) => verdict)),
  ]);
  return rows.length > 0 ? formatTable(rows) : "";
}

function summary(cases: readonly Verified[]): string {
  const sections = cases.map(({ name, status, verdicts }) =>
    `${name}: ${status}\n${formatVerdicts(verdicts).replace(/^/gm, "  ")}`.trimEnd(),
  );
  return paragraphs(
    ...sections,
    tally(cases.flatMap(({ verdicts }) => verdicts)),
    `Of ${cases.length}: ${counted(cases.map(({ status }) => status))}`,
  );
}

async function verify(names: string[], flags: VerifyFlags): Promise<void> {
  if (names.length > 0 && flags.all) throw new InputError("give either names or --all");
  const { catalogue } = await import("../io/catalogue.js");
  const { readInput } = await import("../io/input.js");
  const out = terminal(flags);
  const isChosen = ({ seconds = 0 }): boolean => flags.all === true || seconds < quickSeconds;
  const files =
    names.length > 0
      ? names
      : catalogue()
          .filter(isChosen)
          .map(({ file }) => file);

  const trials: [string, Trial][] = [];
  for (const input of files.map((file) => readInput(file))) {
    const trial = await trialOf(input, flags);
    if (trial) trials.push([input.name, trial]);
    else if (names.length > 0) throw new InputError(`${input.name} has no expect block to verify`);
  }
  const cases: Verified[] = [];
  for (const [name, trial] of trials) {
    out.note(`${name} (${cases.length + 1} of ${trials.length})`);
    cases.push(await carryOut(name, trial, out));
  }
  out.result({ format: 1, cases }, () => summary(cases));
}

export function register(program: Command): void {
  const command = program
    .command("verify")
    .description("run cases and studies against their expect blocks: kind, bound, ratio, verdict")
    .argument("[names...]", "shipped names or files (default: the shipped ones under a minute)")
    .option("--all", "every shipped case and study, however long it takes")
    .action(verify);
  withExamples(withCommonFlags(command, "results/verify"), "verify", "verify poisson-disc");
}
