// The steepest descent in H¹, as an unfitted interface problem: the field may have a kink at the cut.
// Burman, He and Larson, "Comparison of shape derivatives using CutFEM for ill-posed Bernoulli free
// boundary problem", (5.10), with the mass term of (5.2).
import { loadVector } from "../../fem/assembler.js";
import { type Field, zeroField } from "../../fem/field.js";
import { weakForm, type WeakForm } from "../../fem/form.js";
import type { Term } from "../../fem/integrand.js";
import { FormSolver } from "../../fem/solve.js";
import { forEachNode, lagrange, type Space } from "../../fem/space.js";
import type { Cut, Side } from "../../geometry/cut.js";
import { dot } from "../../linalg/vector.js";
import { latticeIndices } from "../../mesh/lattice.js";
import { type CellSet, facetsBetween, growCells, union } from "../../mesh/sets.js";
import { ghostPenalty } from "../ghost-penalty.js";
import { nitsche } from "../nitsche.js";
import { fixedBoundary, metricPenalty, type ShapeSpace, sobolevProduct } from "./metric.js";

export interface Descent {
  /** Continuous and piecewise linear: each vertex has the value of its own side. */
  readonly field: Field;
  /** The field's squared norm, which is also the rate at which the cost falls along it. */
  readonly decrease: number;
}

type Sided<Value> = Readonly<Record<Side, Value>>;

const sides = ["inside", "outside"] as const;
const tests = { inside: "insideTest", outside: "outsideTest" };
/** The paper's γ, on every interior facet of each side. */
const ghostWeight = "1";
/** How many cells the cut may move before the spaces must be built anew. */
const spareLayers = 3;

const continuity = {
  mismatch: "inside - outside",
  test: "insideTest - outsideTest",
  flux: "(dn(inside) + dn(outside))/2",
  testFlux: "(dn(insideTest) + dn(outsideTest))/2",
  penalty: `${metricPenalty}/h`,
};

/** The components do not couple, so one scalar matrix serves them all. */
function interfaceForm(
  cut: Cut,
  spaces: Sided<Space>,
  cells: Sided<CellSet>,
  size: number,
): WeakForm {
  return weakForm(spaces, { insideTest: spaces.inside, outsideTest: spaces.outside }).addAll([
    ...sides.flatMap((side) => [
      sobolevProduct(cut[side], side, tests[side], size),
      ghostPenalty(facetsBetween(cells[side], cells[side]), {
        form: "derivative-jump",
        space: spaces[side],
        unknown: side,
        test: tests[side],
        weight: ghostWeight,
        norm: "H1",
      }),
    ]),
    nitsche(cut.boundary, continuity),
    fixedBoundary(cut.mesh, "inside", tests.inside, 1),
  ]);
}

const asVectors = (space: Space): Space => ({
  ...space,
  components: space.mesh.dim,
  size: space.nodeCount * space.mesh.dim,
});

export class DescentField {
  private spaces?: Sided<Space>;
  private readonly solver: FormSolver;
  private readonly merged: Space;

  constructor(private readonly designs: ShapeSpace) {
    this.solver = new FormSolver(designs.timer);
    this.merged = asVectors(lagrange(designs.space.cells, { order: 1 }));
  }

  at(evaluation: { cut: Cut; levelSet: Field; derivative(field: Sided<string>): Term[] }): Descent {
    const { cut, levelSet } = evaluation;
    const { dim } = cut.mesh;
    const cells = { inside: cut.activeCells, outside: union(cut.exteriorCells, cut.cutCells) };
    const spaces = this.spacesOn(cells);
    const [inside, outside] = sides.map((side) => asVectors(spaces[side]));
    const derivative = loadVector(
      weakForm({ inside, outside }, { insideTest: inside, outsideTest: outside }).addAll(
        evaluation.derivative(tests),
      ),
    );
    const form = interfaceForm(cut, spaces, cells, this.designs.size);
    const system = this.solver.linearize(form, undefined, {
      activeCells: (side) => cells[side as Side],
    });
    let decrease = 0;
    const components = Array.from({ length: dim }, (_, axis) => {
      const load = system.residual.map((_, node) => -derivative[node * dim + axis]);
      const solution = system.solve(load);
      decrease += dot(load, solution);
      return solution;
    });

    const field = zeroField(this.merged);
    const { element, cellNodes } = levelSet.space;
    const vertexNodes = Array.from({ length: dim + 1 }, (_, vertex) =>
      latticeIndices(dim, element.degree).findIndex((index) => index[vertex] === element.degree),
    );
    forEachNode(this.merged, (node, cell, vertex) => {
      const isInHole = levelSet.values[cellNodes[cell * element.size + vertexNodes[vertex]]] > 0;
      const isOutside = cut.cutCells.mask[cell] ? isInHole : cut.exteriorCells.mask[cell];
      const place = cell * (dim + 1) + vertex;
      const from = isOutside
        ? spaces.inside.size + outside.cellNodes[place]
        : inside.cellNodes[place];
      for (let axis = 0; axis < dim; axis++)
        field.values[node * dim + axis] = components[axis][from];
    });
    return { field, decrease };
  }

  dispose(): void {
    this.solver.dispose();
  }

  private spacesOn(cells: Sided<CellSet>): Sided<Space> {
    const { spaces } = this;
    if (
      spaces &&
      sides.every((side) => cells[side].indices.every((cell) => spaces[side].cells.mask[cell]))
    )
      return spaces;
    const [inside, outside] = sides.map((side) =>
      lagrange(growCells(cells[side], spareLayers), { order: 1 }),
    );
    return (this.spaces = { inside, outside });
  }
}
