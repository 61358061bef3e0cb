// A level set on the whole mesh that changes only in a band round its contour.
import { loadVector } from "../../fem/assembler.js";
import type { Field } from "../../fem/field.js";
import { weakForm } from "../../fem/form.js";
import { FormSolver, type Jacobian, type Timer } from "../../fem/solve.js";
import { forEachNode, lagrange, type Space } from "../../fem/space.js";
import { cellMeasure } from "../../geometry/measure.js";
import type { CellSet } from "../../mesh/sets.js";
import { type Carrier, LevelSetTransport } from "./transport.js";

/** It takes and gives the values of the whole mesh's space, and keeps its patterns and factors. */
export class NarrowBand {
  private readonly own: Space;
  /** For each of its own nodes, that of the whole space. */
  private readonly nodes: Int32Array;
  private readonly transport: LevelSetTransport;
  private readonly massSolver: FormSolver;
  private mass?: Jacobian;

  constructor(
    private readonly space: Space,
    readonly cells: CellSet,
    timer?: Timer,
  ) {
    const { element, cellNodes } = space;
    this.own = lagrange(cells, { order: element.degree });
    this.nodes = new Int32Array(this.own.size);
    forEachNode(this.own, (node, cell, local) => {
      this.nodes[node] = cellNodes[cell * element.size + local];
    });
    this.transport = new LevelSetTransport(this.own, { timer });
    this.massSolver = new FormSolver(timer);
  }

  /** The level set φ whose time derivative is weight·φ + rest. Beyond the band it is the guess. */
  backwardStep(
    { weight, rest }: { weight: number; rest: Float64Array },
    guess: Float64Array,
    carrier: Carrier,
  ): Float64Array {
    const difference = { weight, rest: this.within(rest) };
    const { values } = this.transport.backwardStep(difference, this.within(guess), carrier);
    const whole = guess.slice();
    this.nodes.forEach((node, i) => (whole[node] = values[i]));
    return whole;
  }

  /** The level set after a small displacement: the L² projection of φ − displacement·∇φ. */
  displaced(values: Float64Array, displacement: Field): Float64Array {
    const [form, band] = [weakForm({ f: this.own }, { w: this.own }), cellMeasure(this.cells)];
    this.mass ??= this.massSolver.linearize(form.add(band, "f*w"));
    const bindings = { displacement, levelSet: { space: this.space, values } };
    const load = loadVector(form.add(band, "dot(displacement, grad(levelSet))*w", bindings));
    const [change, whole] = [this.mass.solve(load), values.slice()];
    this.nodes.forEach((node, i) => (whole[node] -= change[i]));
    return whole;
  }

  dispose(): void {
    this.transport.dispose();
    this.massSolver.dispose();
  }

  private within(values: Float64Array): Float64Array {
    const own = new Float64Array(this.nodes.length);
    for (let i = 0; i < own.length; i++) own[i] = values[this.nodes[i]];
    return own;
  }
}
