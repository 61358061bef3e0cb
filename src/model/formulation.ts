// A model's weak form on any of its domains.
import { loadVector } from "../fem/assembler.js";
import { fieldsOf } from "../fem/compiled.js";
import type { FreeConstant } from "../fem/constraints.js";
import type { WeakForm } from "../fem/form.js";
import { type Bindings, readTerm, type Term, termOf } from "../fem/integrand.js";
import { factorsOf } from "../fem/matrix-kernel.js";
import { freeModes, nullSpace } from "../fem/null-space.js";
import { previousBindings, previousIn, withoutPrevious } from "../fem/previous.js";
import { hasTwoSides, parameterSymbol } from "../fem/symbols.js";
import { evolvingIn, inertiaOf, rateBindings, withRates } from "../fem/time-derivative.js";
import { Cache } from "../formula/cache.js";
import { type Expr, zero } from "../formula/expression.js";
import { scalarOf } from "../formula/tensor.js";
import { cellMeasure, isEmptyMeasure, type Measure } from "../geometry/measure.js";
import { cellCentroid } from "../mesh/cell-map.js";
import { type CellSet, facetsBetween, intersection, union } from "../mesh/sets.js";
import type { Extension } from "../methods/extension/extension.js";
import { stretchOf } from "../methods/stretch.js";
import { checkFinite, dataIn, type Datum, warnOfEmptyRegions } from "./checks.js";
import { isEssential } from "./conditions/boundary.js";
import { byPartsTerms } from "./conditions/by-parts.js";
import { imposedIn } from "./conditions/flux.js";
import { allowedMotions, checkRigidlyHeld, rigidMotions } from "./conditions/rigid-motions.js";
import { warnOfIdleConditions, warnOfInterfaces, warnOfLostShapes, warnOfWalls } from "./doubts.js";
import {
  boundaryOf,
  checkBalance,
  checkLoads,
  checkSigns,
  dataOf,
  floatingParts,
  freeParts,
  type ModelData,
  sinkOf,
} from "./conditions/well-posed.js";
import type { FieldDeclaration, InitialProblem } from "./equation.js";
import { CaseError, type Given, ModelError } from "./errors.js";
import { type Domain, type Instant, subdomainOf } from "./geometry/domain.js";
import { insideData } from "./inside-data.js";
import type { Integrand } from "./integrands.js";
import { checkPieces } from "./integration-domains.js";
import { meanCoefficient } from "./material.js";
import { type Model, readData } from "./model.js";
import { warnOfPulses } from "./pulses.js";
import type { Known, Setup } from "./setup.js";
import { type DiscreteSpaces, spacesOn, whileSame } from "./spaces.js";
import {
  checkSurfaces,
  normalBindings,
  normalPenaltyOf,
  type Surface,
  surfaceOf,
} from "./surfaces.js";
import { type Unknown, unknownsIn, unknownsOf } from "./unknowns.js";
import { equationIntegrands, extraIntegrands, weakened } from "./weak-form.js";

/** The parameter that scales the nonlinear terms on the way to a steady solution. */
const strength = "share of the nonlinear terms";

export class Formulation implements ModelData {
  readonly materials: ModelData["materials"];
  readonly jumps: ModelData["jumps"];
  readonly unknowns: readonly Unknown[];
  /** The names of the unknowns that have a time derivative, whether or not the run is in time. */
  readonly evolving: readonly string[];
  /** Whether a term holds `previous`, and whether one is a `rate`. */
  readonly readsPrevious: boolean;
  readonly hasRateTerms: boolean;
  /** Those that lie on a surface. */
  readonly traces: readonly Unknown[];
  private readonly normalPenalties: readonly Integrand[];
  private readonly own: readonly Integrand[];
  private readonly extra: readonly Integrand[];
  private readonly spacesWhileSame = whileSame<DiscreteSpaces>();
  private readonly steadyParts = new Cache<Expr, Expr>();
  private readonly insideData: ReturnType<typeof insideData>;
  private readonly floatingWhileSame = whileSame<CellSet[]>();

  constructor(
    model: Model,
    readonly setup: Setup,
  ) {
    const unknowns = unknownsOf(model.equation, setup.geometry, setup.method.order);
    this.unknowns = unknowns;
    this.insideData = insideData(setup);
    ({ materials: this.materials, jumps: this.jumps } = readData(model, setup, unknowns));
    const { materials } = this;
    setup.timer("geometry", () => checkSigns(this, setup.start));
    checkSurfaces(materials, unknowns);
    this.traces = unknowns.filter(({ surface }) => surface !== undefined);
    this.own = materials.flatMap((material) => equationIntegrands(material));
    this.extra = (model.terms ?? []).flatMap((term) => extraIntegrands(materials, unknowns, term));
    this.normalPenalties = this.traces.map((unknown) =>
      normalPenaltyOf(materials, unknown, this.extra, this.numbers(setup.start)),
    );
    const all = [...this.own, ...this.extra];
    const hasRate = (name: string): boolean =>
      all.some(
        ({ expr }) =>
          evolvingIn(expr, [name]).length > 0 ||
          (setup.schedule && previousIn(expr).includes(name)),
      );
    this.readsPrevious = all.some(({ expr }) => previousIn(expr).length > 0);
    this.hasRateTerms = all.some(({ content }) => content);
    this.evolving = unknowns.flatMap(({ name, declaration }) =>
      declaration.evolves || hasRate(name) ? [name] : [],
    );

    warnOfEmptyRegions(setup);
    this.checkTerms(model);
    this.checkBoundary();
    checkPieces(materials);
    warnOfLostShapes(setup);
    warnOfInterfaces(this);
    warnOfIdleConditions(this, model.boundary ?? {});
    const isGiven = ({ path }: Given): boolean =>
      !materials.some(({ exact }) => Object.values(exact).some((each) => each?.path === path));
    if (this.hasInertia) warnOfPulses(setup, this.dataAt(setup.start).filter(isGiven));
  }

  /** Every field must be in a term, and the motion must allow their time derivatives. */
  private checkTerms({ motion }: Model): void {
    const { unknowns, materials, setup } = this;
    const used = [...this.own, ...this.extra].flatMap(({ expr, over }) =>
      over.ofWhole && this.own.some((own) => own.expr === expr) ? [] : fieldsOf(expr),
    );
    const idle = [...unknowns.map(({ name }) => name), ...unknowns.map(({ test }) => test)].find(
      (name) => !used.includes(name),
    );
    if (idle && !materials[0].supplement.terms)
      throw new ModelError("terms", `no term has ${idle} in it`);
    const timed = this.extra.find(({ expr }) => evolvingIn(expr, this.evolving).length > 0);
    if (timed && setup.schedule && motion.needs?.includes("an equation without inertia"))
      throw new CaseError(
        timed.path ?? [],
        `${motion.name} needs an equation without inertia, so u has no time derivative here`,
      );
  }

  private checkBoundary(): void {
    const { materials, setup } = this;
    const loose = (setup.geometry.isFictitious ? boundaryOf(this, setup.start) : []).find(
      (part) => !part.facets && !isEssential(part) && !isEmptyMeasure(part.measure),
    );
    if (loose) {
      const reason =
        "the multiplier of a fictitious domain imposes a value, so all of the cut needs a dirichlet condition";
      throw loose.condition.kind === "free"
        ? new ModelError("boundary", reason)
        : new CaseError(loose.condition.path.slice(0, -1), reason);
    }
    const { start } = materials[0].supplement;
    const startsSteadily =
      !this.hasInertia || start === "steady" || (typeof start === "object" && !start.ofChange);
    if (!startsSteadily || !this.isPlain || materials.some((each) => sinkOf(each) !== zero)) return;
    const cure = setup.schedule ? "start from a given initial.u" : 'add "time"';
    checkRigidlyHeld(materials, this.evolving.length > 0 ? cure : undefined);
  }

  /** Whether a step reads earlier ones. If not, each is a steady problem. */
  get hasInertia(): boolean {
    return this.setup.schedule !== undefined && this.evolving.length > 0;
  }

  /** A model's own terms may fix the solution, and if they do not, the matrix is found singular. */
  private get isPlain(): boolean {
    return this.extra.length === 0;
  }

  surfaceOf(domain: Domain, unknown: Unknown): Surface {
    return surfaceOf(this.materials, unknown, domain);
  }

  /** They are built anew when the motion reserves other cells, or moves an unknown's surface. */
  spaces(domain: Domain): DiscreteSpaces {
    const reserved = this.unknowns.map((unknown) =>
      unknown.surface === undefined
        ? subdomainOf(domain, unknown.region).reserved.cells
        : this.surfaceOf(domain, unknown),
    );
    return this.spacesWhileSame(reserved, () => spacesOn(this, this.unknowns, domain));
  }

  /** Only the fields that later steps read, and a pressure that is tied to one, reach their domains. */
  private isExtended({ name, isGlobal, declaration }: Unknown): boolean {
    const isRead = this.evolving.includes(name) || declaration.pressure?.against !== undefined;
    return isGlobal || (this.hasInertia && isRead);
  }

  /** Where an unknown lives, and the facets that extend it there. */
  extensionOf(domain: Domain, unknown: Unknown): Extension {
    const { current, extended } = subdomainOf(domain, unknown.region);
    return this.isExtended(unknown) ? extended : current;
  }

  activeCells(domain: Domain, name: string): CellSet {
    const { conditions, unknowns: spaces } = this.spaces(domain);
    const unknown = this.unknowns.find((each) => each.name === name);
    if (unknown)
      return unknown.isGlobal || unknown.surface !== undefined
        ? spaces[name].cells
        : this.extensionOf(domain, unknown).cells;
    const owner = conditions.find(({ unknowns }) => name in unknowns);
    return owner?.activeCells(owner.cutOf(domain), name) as CellSet;
  }

  /** What the integrands must bind. */
  numbers(instant: Instant): Known {
    return Object.assign(
      { ...this.setup.known(instant.t), ...instant.numbers, [strength]: instant.nonlinearity ?? 1 },
      ...this.materials.map((material) => material.numbers(instant)),
      stretchOf(this.setup.mesh)?.bindings,
      normalBindings(this.materials, this.traces, instant),
      instant.rate && rateBindings(instant.rate),
      previousBindings(
        instant.previous ?? { fields: {}, t: instant.t, step: this.setup.schedule?.step ?? 0 },
      ),
    );
  }

  measureOf({ expr, over }: Integrand, domain: Domain): Measure {
    const traces = over.ofWhole ? unknownsIn(expr, this.traces) : [];
    if (traces.length > 0) {
      const cells = traces
        .map((each) => this.surfaceOf(domain, each).space.cells)
        .reduce(intersection);
      const { kind } = over;
      const whole = (kind === "volume" ? cells : facetsBetween(cells, cells)).indices;
      return { ...cellMeasure(cells), kind, whole };
    }
    return over.on(
      domain,
      unknownsIn(expr, this.unknowns).every((each) => this.isExtended(each)),
    );
  }

  private place(integrands: readonly Integrand[], instant: Instant, numbers: Bindings): Term[] {
    const { rate, nonlinearity = 1 } = instant;
    return integrands.flatMap(({ expr: given, over, isPenalty, content }) => {
      if (content && instant.earlier)
        return this.rateTerms({ expr: content, over }, instant, numbers);
      const timed = rate ? given : this.steadyParts.get(given, () => scalarOf(withRates(given)));
      const expr = instant.previous || !this.readsPrevious ? timed : withoutPrevious(timed);
      if (expr === zero) return [];
      const scaled =
        nonlinearity !== 1 ? weakened(expr, this.unknowns, parameterSymbol(strength)) : expr;
      const [own, means] = isPenalty
        ? this.insideData(scaled, over.kind, over.regions[0], instant)
        : [scaled];
      return [
        termOf(this.measureOf({ expr: given, over }, instant), own, { ...numbers, ...means }),
      ];
    });
  }

  /** The difference quotient of an integral. Each level is integrated over its own domain, so what the terms conserve stays exactly. */
  private rateTerms(integrand: Integrand, instant: Instant, numbers: Bindings): Term[] {
    const weighted = (weight_: number, domain: Domain, own: Bindings): Term => ({
      measure: this.measureOf(integrand, domain),
      text: "weight_*content_",
      bindings: { ...own, weight_, content_: integrand.expr },
    });
    return [
      weighted(instant.rate?.weight ?? 0, instant, numbers),
      ...(instant.earlier ?? []).map(({ weight, domain, fields }) => ({
        ...weighted(weight, domain, this.numbers(domain)),
        known: fields,
      })),
    ];
  }

  /** The terms of the conditions, and those that an equation makes itself. */
  private others(instant: Instant, numbers: Known, start?: InitialProblem): Term[] {
    const { conditions, unknowns } = this.spaces(instant);
    const made = this.materials.flatMap(
      ({ supplement }) => supplement.terms?.(instant, unknowns) ?? [],
    );
    const known = {
      t: numbers.t,
      layers: instant.whole.layers,
      ...(instant.rate && rateBindings(instant.rate)),
    };
    // A multiplier's stabilization reads the flux's coefficient in whole cells.
    const readInside = (term: Term, region: number): Term => {
      if (term.measure.kind === "surface") return term;
      const [integrand, means] = this.insideData(
        scalarOf(readTerm(term).integrand),
        term.measure.kind,
        region,
        instant,
      );
      return termOf(term.measure, integrand, { ...term.bindings, ...means });
    };
    return [
      ...conditions.flatMap(({ terms, region }) =>
        terms(instant, numbers, start).map((term) =>
          region === undefined ? term : readInside(term, region),
        ),
      ),
      ...(start?.ofChange
        ? []
        : this.materials.flatMap((material) => byPartsTerms(material, instant, numbers))),
      ...made.map((term) => ({ ...term, bindings: { ...known, ...term.bindings } })),
    ];
  }

  floatingParts(instant: Instant): CellSet[] {
    if (!this.isPlain || instant.mayFloat) return [];
    return this.floatingWhileSame([instant.whole.cut, instant.t], () =>
      floatingParts(this, instant),
    );
  }

  /** What a steady solution is free by where only its flux is given, if the loads of a form allow one. */
  floatingModes(instant: Instant, form: WeakForm): FreeConstant[] {
    return (this.hasInertia ? [] : this.floatingParts(instant)).flatMap((part) => {
      const copies = this.materials.map((material) => imposedIn(material) as Unknown);
      const fields = copies.map(({ name, test }, i) => ({
        unknown: name,
        test,
        measure: instant.regions[i].cut.inside,
      }));
      const [{ space, declaration }, { mesh }] = [copies[0], this.setup];
      const centre = [...cellCentroid(mesh, part.indices[0])].map((x, i) => `(${"xyz"[i]} - ${x})`);
      const allowed = allowedMotions(mesh).filter(
        (i) => i < mesh.dim || declaration.floats === "rigid motion",
      );
      const motions =
        space.components === 1 ? ["1"] : allowed.map((i) => rigidMotions(mesh.dim, centre)[i]);
      const modes = freeModes(part, form.unknowns, form.tests, fields, motions);
      const loads = loadVector(form);
      checkLoads(this, part, loads, modes);
      return modes;
    });
  }

  /** Refuses an instant at which there is no unique solution. */
  private check(instant: Instant, numbers: Bindings, isSteady: boolean): void {
    checkSigns(this, instant);
    if (isSteady) this.floatingParts(instant);
    warnOfWalls(this, instant, numbers);
    for (const [{ zeroMean }, parts] of this.freeFields(instant))
      if (zeroMean === "enclosed") checkBalance(this, instant, parts, numbers);
  }

  terms(instant: Instant): Term[] {
    const numbers = this.numbers(instant);
    this.check(instant, numbers, !instant.rate);
    return [
      ...this.place([...this.own, ...this.extra, ...this.normalPenalties], instant, numbers),
      ...this.others(instant, numbers),
    ];
  }

  /** The global unknowns that the initial problem solves for. The others keep their initial values. */
  get globalsOfStart(): Unknown[] {
    const { start } = this.materials[0].supplement;
    const isSteady = typeof start === "object" && !start.ofChange;
    return this.unknowns.filter(
      ({ isGlobal, name }) => isGlobal && isSteady && !this.evolving.includes(name),
    );
  }

  /** Of the model's further terms, a start takes the penalties on facets, and a steady one those with a global unknown. */
  startTerms(instant: Instant): Term[] {
    const numbers = this.numbers(instant);
    const problems = this.materials.map(({ supplement }) => supplement.start as InitialProblem);
    this.check(instant, numbers, !problems[0].ofChange);
    const integrands = [
      ...this.materials.flatMap((material, i) => equationIntegrands(material, problems[i])),
      ...this.extra.filter(
        ({ expr, over }) =>
          hasTwoSides(over.kind) ||
          (!problems[0].ofChange &&
            unknownsIn(expr, this.unknowns).some(({ isGlobal }) => isGlobal)),
      ),
    ];
    return [
      ...this.place(integrands, instant, numbers),
      ...this.others(instant, numbers, problems[0]),
    ];
  }

  /** The equation's integrands and the model's further ones, but for the penalties. */
  get integrands(): Integrand[] {
    return [...this.own, ...this.extra].filter(({ isPenalty }) => !isPenalty);
  }

  /** Some integrands as terms of an instant. */
  placed(integrands: readonly Integrand[], instant: Instant): Term[] {
    return this.place(integrands, instant, this.numbers(instant));
  }

  /** For schemes with an explicit part: the time derivatives, with the penalties on facets. */
  inertia(instant: Instant): Term[] {
    const integrands = [...this.own, ...this.extra].map((integrand) =>
      hasTwoSides(integrand.over.kind)
        ? integrand
        : { ...integrand, expr: inertiaOf(integrand.expr, this.evolving) },
    );
    return this.place(integrands, instant, this.numbers(instant));
  }

  /** All the other terms, which those schemes apply to a known state. */
  operator(instant: Instant): Term[] {
    const numbers = this.numbers(instant);
    this.check(instant, numbers, false);
    const integrands = [...this.own, ...this.extra].filter(({ over }) => !hasTwoSides(over.kind));
    return [
      ...this.place(integrands, { ...instant, rate: undefined }, numbers),
      ...this.others(instant, numbers),
    ];
  }

  /** Each field that is free up to a constant, with the parts on which it is and with its copies. */
  private freeFields(domain: Domain): [FieldDeclaration, CellSet[], Unknown[]][] {
    const declarations = new Set(
      this.unknowns.map(({ declaration }) => declaration).filter(({ zeroMean }) => zeroMean),
    );
    return [...declarations].flatMap((declaration) => {
      const copies = this.unknowns.filter((unknown) => unknown.declaration === declaration);
      const names = copies.map(({ name }) => name);
      const cells = names.map((name) => this.activeCells(domain, name)).reduce(union);
      const globalTests = this.unknowns.flatMap(({ isGlobal, test }) => (isGlobal ? [test] : []));
      // A global unknown's equation may fix the constant.
      const isFixed = this.extra.some(({ expr }) =>
        factorsOf(expr, globalTests).some(([, factor]) =>
          factorsOf(factor, names).some(([{ derivative }]) => !derivative),
        ),
      );
      return isFixed && declaration.zeroMean === "enclosed"
        ? []
        : [[declaration, freeParts(this, domain, declaration, cells), copies]];
    });
  }

  freeConstants(instant: Instant): FreeConstant[] {
    const { unknowns, tests } = this.spaces(instant);
    return this.freeFields(instant).flatMap(([{ pressure }, parts, copies]) => {
      const fields = copies.map((copy) => {
        const { name, test, region = -1 } = copy;
        const measure =
          copy.surface === undefined
            ? (instant.regions[region] ?? instant.whole).cut.inside
            : this.surfaceOf(instant, copy).measure;
        const isAlone = copies.length === 1 || parts.length === 0;
        const coefficient = isAlone
          ? 1
          : meanCoefficient(this.materials[region], measure, this.numbers(instant));
        return { unknown: name, test, measure, coefficient };
      });
      const defectVaries = pressure?.against !== undefined;
      return nullSpace(parts, unknowns, tests, fields).map((each) => ({ ...each, defectVaries }));
    });
  }

  private dataAt(instant: Instant): Datum[] {
    const written = this.extra.map(({ expr, over, path = [] }) => ({
      path,
      value: dataIn(expr),
      measure: over.on(instant),
    }));
    return [...dataOf(this, instant), ...written];
  }

  /** Refuses the first datum that is not finite, if there is one. */
  checkData(instant: Instant): void {
    for (const datum of this.dataAt(instant)) checkFinite(datum, this.setup.known(instant.t));
  }
}
