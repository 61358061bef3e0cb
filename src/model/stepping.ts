// One level of a time scheme: its fields from those of earlier levels, on a domain that may move.
// A recorded vector is NaN on the degrees of freedom that took no part in its level, so that reading
// one of those cannot go unnoticed.
import { type Field, interpolate, zeroField } from "../fem/field.js";
import { type Term, withNumbers } from "../fem/integrand.js";
import { fieldsOfVector, vectorOfFields } from "../fem/layout.js";
import { redeform } from "../fem/redeform.js";
import { advising } from "../linalg/newton.js";
import type { Mesh } from "../mesh/mesh.js";
import { onMesh } from "../methods/extension/extension.js";
import { fillGaps, project } from "../methods/extension/projection.js";
import {
  backwardWeights,
  explicitSchemes,
  posedOn,
  type Schedule,
  timeBetween,
} from "../methods/schedule.js";
import { checkFinite } from "./checks.js";
import { ModelError } from "./errors.js";
import { isZero, zeroWith } from "./formulas.js";
import { type Domain, type Instant, subdomainOf, withCovers } from "./geometry/domain.js";
import {
  backwardDifference,
  extrapolated,
  type History,
  levelOf,
  levelsIn,
  recorded,
  type Recorded,
} from "./history.js";
import { byPieces, isElsewhere, levelsOn } from "./piece-levels.js";
import type { Solution } from "./solution.js";
import { inLayout, onWholeMesh } from "./whole-mesh-levels.js";
import { interpolatedStart, steadyState } from "./steady-state.js";
import { projectedOn } from "./surfaces.js";
import type { System } from "./system.js";
import { carriedTo } from "./trace-history.js";

export interface Stepping {
  readonly system: System;
  readonly schedule: Schedule;
  /** The domain of a level of the schedule. */
  domainAt(index: number): Domain;
}

export interface Stepped {
  readonly solution: Solution;
  readonly history: History;
}

/** The deformed mesh that a vector belongs to, if its cut has one. */
const meshes = new WeakMap<Float64Array, Mesh>();

function withLevel(
  { system, schedule }: Stepping,
  history: History,
  index: number,
  domain: Domain,
  vector: Float64Array,
): History {
  const active = system.activeUnknowns(domain);
  const values = vector.slice();
  for (let i = active.indexOf(0); i >= 0; i = active.indexOf(0, i + 1)) values[i] = NaN;
  meshes.set(values, domain.whole.cut.mesh);
  const position = schedule.positionOf(index);
  // The oldest is kept one step longer than the scheme needs it, for the guess.
  const isNeeded = (earlier: Recorded): boolean =>
    (!schedule.choice && levelOf(schedule, earlier.index).endsStep
      ? position - earlier.position
      : index - earlier.index) <= schedule.order;
  return recorded(history, { index, position, values }, isNeeded);
}

/** A level's values for reading on a domain. Where its fields do not reach that far, they are continued. */
function readOn(
  { system, schedule, domainAt }: Stepping,
  level: Recorded,
  domain: Domain,
): Recorded {
  const { formulation } = system;
  const { mesh } = domain.whole.cut;
  const own = mesh.deformation
    ? (meshes.get(level.values) ?? domainAt(posedOn(schedule, level.index)).whole.cut.mesh)
    : mesh;
  const layout = system.layout(domain);
  const fields = fieldsOfVector(layout, level.values);
  for (const { name, region, isGlobal, surface } of formulation.unknowns) {
    if (isGlobal || surface !== undefined || !formulation.evolving.includes(name)) continue;
    // They are read on the region's own cells, and not where a taper fades out beyond them.
    const { current, cut } = subdomainOf(domain, region);
    fillGaps(fields[name], current.cells.taper ? cut.activeCells : current.cells, own);
    fields[name] = redeform(fields[name], own, mesh);
  }
  return own === mesh ? level : { ...level, values: vectorOfFields(layout, fields) };
}

/** A level's vector as an earlier attempt or the earlier levels suggest it, finite everywhere. */
function guessOf(
  { positionOf, historyOf, levelOfStep, order, choice }: Schedule,
  history: History,
  index: number,
): Float64Array {
  const earlier = historyOf(index);
  const oldest = positionOf(earlier[0]) - order;
  const ofWholeSteps = Number.isInteger(oldest) && oldest >= 1 ? [levelOfStep(oldest)] : [];
  const older = choice ? historyOf(earlier[earlier.length - 1]).slice(0, 1) : ofWholeSteps;
  const levels = levelsIn(history, history[0].index === index ? [index] : [...earlier, ...older]);
  const guess = extrapolated(levels, positionOf(index));
  for (let i = 0; i < guess.length; i++)
    if (Number.isNaN(guess[i])) guess[i] = levels[0].values[i] || 0;
  return guess;
}

/** The L² projection of the initial values. They are read in their region alone: beyond it they may mean nothing. */
function projectedStart({ formulation, setup }: System, domain: Domain): Record<string, Field> {
  const { unknowns: spaces } = formulation.spaces(domain);
  const known = setup.known(domain.t);
  const fields = formulation.unknowns.flatMap((unknown) => {
    const { name, field, regions, isGlobal } = unknown;
    if (unknown.surface !== undefined) return [];
    const data = regions.flatMap((i) => {
      const initial = formulation.materials[i].initial[field];
      const value = initial?.value ?? zeroWith(unknown.space.components);
      return [{ path: initial?.path ?? [], value, measure: domain.regions[i].cut.inside }];
    });
    if (data.every(({ value }) => isZero(value))) return [];
    if (isGlobal) return [[name, interpolate(spaces[name], withNumbers(data[0].value, known))]];
    for (const datum of data) checkFinite(datum, known);
    return [[name, project(spaces[name], data, formulation.extensionOf(domain, unknown), known)]];
  });
  return Object.fromEntries(fields);
}

/** The same for all the unknowns on surfaces. */
function startOnSurfaces({ formulation, setup }: System, domain: Domain): Record<string, Field> {
  const known = setup.known(domain.t);
  const fields = formulation.traces.map((unknown) => {
    const surface = formulation.surfaceOf(domain, unknown);
    const initial = formulation.materials[0].initial[unknown.field];
    if (!initial) return [unknown.name, zeroField(surface.space)];
    checkFinite({ ...initial, measure: surface.measure }, known);
    return [unknown.name, projectedOn(surface, initial.value, known)];
  });
  return Object.fromEntries(fields);
}

function startOn(system: System, domain: Domain): Solution {
  const { formulation, setup } = system;
  const layout = system.layout(domain);
  const { start } = formulation.materials[0].supplement;
  const vector = new Float64Array(layout.size);
  const traces = setup.timer("geometry", () => startOnSurfaces(system, domain));
  if (start === "steady" && formulation.traces.length === 0)
    return steadyState(system, domain, ['start from "stokes" or from a given initial.u']);
  if (start === "interpolation" || !start) {
    const fields = start
      ? fieldsOfVector(layout, interpolatedStart(system, domain) ?? vector)
      : setup.timer("geometry", () => projectedStart(system, domain));
    return system.solution(domain, vectorOfFields(layout, { ...fields, ...traces }));
  }

  const held = formulation.unknowns.filter(
    (unknown) => unknown.isGlobal && !formulation.globalsOfStart.includes(unknown),
  );
  const initial = fieldsOfVector(
    layout,
    (held.length > 0 && interpolatedStart(system, domain)) || vector.slice(),
  );
  const known = { ...Object.fromEntries(held.map(({ name }) => [name, initial[name]])), ...traces };
  const only = layout.blocks.map(({ name }) => name).filter((name) => !(name in known));
  const terms = setup.timer("geometry", () =>
    start === "steady" ? formulation.terms(domain) : formulation.startTerms(domain),
  );
  const solution = system.solve(domain, vector, {
    only,
    // The terms that couple a surface to the rest are not in this form's pattern.
    kind: formulation.traces.length > 0 ? "start" : "",
    terms: Object.keys(known).length > 0 ? terms.map((term) => ({ ...term, known })) : terms,
  });
  for (const name of Object.keys(known)) solution.fields[name].values.set(known[name].values);
  return solution;
}

/** The levels that a step reads, with the unknowns on surfaces carried to those of its own domain. */
function onSurfacesOf(
  { system, schedule, domainAt }: Stepping,
  history: History,
  index: number,
): History {
  return levelsIn(history, schedule.historyOf(index)).map((level) => ({
    ...level,
    values: carriedTo(system.formulation, level.values, domainAt(level.index), domainAt(index)),
  }));
}

const lagOf = ({ positionOf, choice }: Schedule, { position }: Recorded, index: number): number =>
  choice ? timeBetween(position, positionOf(index)) : positionOf(index) - position;

/** The levels of a difference quotient, each with its weight and its domain. */
function earlierLevels(
  { system, schedule, domainAt }: Stepping,
  levels: History,
  index: number,
): Instant["earlier"] {
  const layout = system.layout(domainAt(index));
  const lags = levels.map((level) => lagOf(schedule, level, index));
  const [, ...weights] = backwardWeights(lags);
  return levels.map((level, i) => ({
    weight: weights[i] / schedule.step,
    domain: domainAt(level.index),
    fields: fieldsOfVector(layout, level.values),
  }));
}

/** Solves a level, and records it in place of any earlier attempt. Level 0 is the initial condition. */
export function advance(stepping: Stepping, history: History, index: number): Stepped {
  const { system, domainAt } = stepping;
  if (!system.kinematics.renewsSpaces) return advanceOnPieces(stepping, history, index);
  const [{ formulation }, layout] = [system, system.layout(domainAt(index))];
  const earlier = history.map((level) => inLayout(formulation, layout, level));
  const stepped = advanceInLayout(stepping, earlier, index);
  const asRecorded = (level: Recorded): Recorded =>
    history[earlier.indexOf(level)] ?? onWholeMesh(formulation, layout, level);
  return { ...stepped, history: stepped.history.map(asRecorded) };
}

/** Round a thin wall that moves, each level has spaces of its own. */
function advanceOnPieces(stepping: Stepping, history: History, index: number): Stepped {
  const { system, schedule, domainAt } = stepping;
  const domain = domainAt(index);
  const earlier = history.some((level) => isElsewhere(system, domain, level))
    ? system.setup.timer("geometry", () =>
        levelsOn(system, domain, history, schedule.historyOf(index)),
      )
    : history;
  const stepped = advanceInLayout(stepping, earlier, index);
  const asRecorded = (level: Recorded): Recorded =>
    history[earlier.indexOf(level)] ?? byPieces(system, domain, level);
  return { ...stepped, history: stepped.history.map(asRecorded) };
}

function advanceInLayout(stepping: Stepping, history: History, index: number): Stepped {
  const { system, schedule, domainAt } = stepping;
  const { formulation } = system;
  const own = domainAt(index);
  if (index === 0) {
    const solution = startOn(system, own);
    return { solution, history: withLevel(stepping, [], 0, own, solution.vector) };
  }
  const { implicit, explicit, averagedWith } = schedule.ruleOf(index);
  const layout = system.layout(own);
  const carried =
    formulation.traces.length === 0 ? history : onSurfacesOf(stepping, history, index);
  const read = (indices: number[], domain: Domain): History =>
    levelsIn(carried, indices).map((level) => readOn(stepping, level, domain));
  const posed = implicit
    ? own
    : withCovers(domainAt(posedOn(schedule, index)), ({ cut }, region) => {
        const { extended, layers } = subdomainOf(own, region);
        return { extended: onMesh(extended, cut.mesh), layers };
      });
  // The derivative balances the sum of an implicit and an explicit operator, if there are both.
  const unit = schedule.step / (Number(implicit) + Number(explicit !== undefined));
  const levels = read(schedule.historyOf(index), posed);
  const lagging = levels.map((level) => ({ ...level, position: -lagOf(schedule, level, index) }));
  const { weight, rest } = backwardDifference(lagging, 0, unit);
  const all = fieldsOfVector(layout, rest);
  const rate = {
    weight,
    history: Object.fromEntries(formulation.evolving.map((name) => [name, all[name]])),
  };
  const t = schedule.timeOf(levels[0].index);
  const previous = { fields: fieldsOfVector(layout, levels[0].values), t, step: own.t - t };
  const earlier = formulation.hasRateTerms ? earlierLevels(stepping, levels, index) : undefined;
  const instant = { ...posed, rate, previous, earlier };

  let terms: Term[] | undefined;
  if (explicit !== undefined) {
    const earlier = domainAt(explicit);
    const known = fieldsOfVector(layout, read([explicit], earlier)[0].values);
    terms = [
      ...(implicit ? formulation.terms(instant) : formulation.inertia(instant)),
      ...formulation.operator({ ...earlier, rate }).map((term) => ({ ...term, known })),
    ];
  }
  const vector = guessOf(schedule, carried, index);
  advising("Try a smaller time step.", () =>
    system.solve(instant, vector, { terms, kind: implicit ? "" : "explicit" }),
  );
  if (averagedWith !== undefined)
    read([averagedWith], own)[0].values.forEach(
      (value, i) => (vector[i] += (value - vector[i]) / 2),
    );
  const next = withLevel(stepping, history, index, posed, vector);
  if (posed.whole.cut.mesh !== own.whole.cut.mesh)
    vector.set(readOn(stepping, next[0], own).values);
  return { solution: system.solution({ ...own, rate, previous }, vector), history: next };
}

/** Refuses a scheme with an explicit part for unknowns that no time derivative determines. */
export function checkScheme({ formulation, setup }: System): void {
  const scheme = explicitSchemes.find((name) => name === setup.schedule?.scheme);
  const { blocks } = formulation.spaces(setup.start).layout;
  const constraint = blocks.find(({ name }) => !formulation.evolving.includes(name));
  if (
    scheme &&
    (formulation.traces.length > 0 || formulation.hasRateTerms || formulation.readsPrevious)
  )
    throw new ModelError(
      "scheme",
      `${scheme} does not work with an unknown on a surface, a rate or previous: use bdf1, bdf2 or bdf3`,
    );
  if (!scheme || !constraint) return;
  const isField = formulation.unknowns.some(({ name }) => name === constraint.name);
  const what = isField
    ? `${constraint.name}, which has no time derivative,`
    : `the multiplier of ${setup.method.impose}`;
  throw new ModelError(
    "scheme",
    `${scheme} has an explicit part, which ${what} cannot take: use bdf1, bdf2 or bdf3${isField ? "" : ", or impose by nitsche"}`,
  );
}
