import { boxTree } from "../mesh/box-tree.js";
import type { Mesh } from "../mesh/mesh.js";
import { assign, type Condition } from "./condition.js";
import type { LevelSet } from "./level-sets/level-set.js";

/**
 * Descends the mesh's box tree, dropping level sets as bounds settle their signs. Returns the mask
 * of the cells that are certainly inside, and what is left of the condition on each undecided cell.
 */
export function classify(
  mesh: Mesh,
  condition: Condition<LevelSet>,
): { inside: Uint8Array; undecided: Map<number, Condition<LevelSet>> } {
  const inside = new Uint8Array(mesh.cellCount);
  const undecided = new Map<number, Condition<LevelSet>>();
  if (typeof condition === "boolean") return { inside: inside.fill(Number(condition)), undecided };
  const tree = boxTree(mesh);
  const { cells, start, end, secondChild } = tree;
  const settled: [outside: number[], inside: number[]] = [[], []];
  const descend = (node: number, outer: Condition<LevelSet>): void => {
    const rest = assign(outer, (levelSet) => levelSet.signOnNode(tree, node) || undefined);
    if (typeof rest === "boolean") {
      settled[Number(rest)].push(node);
    } else if (secondChild[node] < 0) {
      for (let i = start[node]; i < end[node]; i++) undecided.set(cells[i], rest);
    } else {
      descend(node + 1, rest);
      descend(secondChild[node], rest);
    }
  };
  descend(0, condition);
  // Only the side with fewer cells is written cell by cell.
  const insideCount = settled[1].reduce((count, node) => count + end[node] - start[node], 0);
  const fewer = Number(2 * insideCount < mesh.cellCount);
  inside.fill(1 - fewer);
  for (const node of settled[fewer]) {
    for (let i = start[node], last = end[node]; i < last; i++) inside[cells[i]] = fewer;
  }
  for (const cell of undecided.keys()) inside[cell] = 0;
  return { inside, undecided };
}
