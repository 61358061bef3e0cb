import { boxTree } from "../mesh/box-tree.js";
import type { Mesh } from "../mesh/mesh.js";
import { assign, type Condition } from "./condition.js";
import type { LevelSet } from "./level-set.js";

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
  const descend = (node: number, outer: Condition<LevelSet>): void => {
    const rest = assign(outer, (levelSet) => levelSet.signOnNode(tree, node) || undefined);
    if (rest === false) return;
    if (rest === true) {
      for (let i = start[node], last = end[node]; i < last; i++) inside[cells[i]] = 1;
    } else if (secondChild[node] < 0) {
      for (let i = start[node]; i < end[node]; i++) undecided.set(cells[i], rest);
    } else {
      descend(node + 1, rest);
      descend(secondChild[node], rest);
    }
  };
  descend(0, condition);
  return { inside, undecided };
}
