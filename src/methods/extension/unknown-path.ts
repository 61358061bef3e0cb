// The extension of fields round a boundary whose path is not known beforehand. The spaces cover the
// whole mesh, and the pattern has room for the ghost penalty in a band, which is renewed now and then.
import { cellsNearBoundary } from "../../geometry/boundary/distance.js";
import type { Cut } from "../../geometry/cut.js";
import { cachedPerMesh } from "../../mesh/mesh.js";
import {
  allCells,
  type CellSet,
  cellSetOf,
  difference,
  growCells,
  intersection,
  union,
} from "../../mesh/sets.js";
import { smallestSize } from "../boundary-cells.js";
import { followingRegion } from "./changing-region.js";
import {
  type Cover,
  coverBy,
  extendOverSweep,
  extendTo,
  type Extension,
  followsBoundary,
  type GhostFacetChoice,
  stripCover,
} from "./extension.js";
import { smoothLayers, taperedExtensions, taperLayers } from "./taper.js";

type Choice = Exclude<GhostFacetChoice, "none">;

/** The cells of the band. It is plain data, for a motion's state. */
export type Room = Int32Array;

const everyCell = cachedPerMesh(allCells);

/** How many cells a boundary may move in any direction before a new band must be renewed. */
const spareLayers = 2;

function holds(room: Room, cells: CellSet): boolean {
  const { mask } = cellSetOf(cells.mesh, room);
  return cells.indices.every((cell) => mask[cell]);
}

/**
 * The very same room if it holds a strip of some width round a cut's boundary, or else a new one.
 * That also holds the cells `ahead`, which the boundary is expected to cross.
 */
export function roomRound(cut: Cut, width: number, room?: Room, ahead?: () => CellSet): Room {
  const { cutCells } = cut;
  if (cutCells.indices.length === 0) return room ?? new Int32Array(0);
  const size = smallestSize(cutCells);
  const layers = taperLayers(width + size / 3, size);
  if (room && holds(room, growCells(cutCells, layers))) return room;
  const near = growCells(cutCells, layers + (ahead ? 1 : Math.max(spareLayers, 2 * layers - 2)));
  return (ahead ? union(near, growCells(ahead(), layers)) : near).indices;
}

/** The cover of a cut with a strip of some width, within some `changing` cells and their extension. */
export function coverWithin(
  { changing, swept }: { readonly changing: CellSet; readonly swept: Extension },
  choice: Choice,
  cut: Cut,
  width: number,
  cellSize: number,
  isDistance = false,
): Cover {
  const reserved = { cells: everyCell(changing.mesh), facets: swept.facets };
  if (!followsBoundary(choice)) return { ...coverBy(swept, cut, reserved), changing };
  if (choice === "tapered") {
    const layers = smoothLayers(width, cellSize);
    const extensions = taperedExtensions(cut, width, swept.facets, undefined, isDistance);
    return { ...extensions, layers, reserved, changing };
  }
  const strip = intersection(cellsNearBoundary(cut, width), changing);
  return {
    ...stripCover(cut, width, strip, union(cut.activeCells, strip), choice),
    reserved,
    changing,
  };
}

/**
 * Gives the covers of one region, on a mesh whose cut cells are about `cellSize` wide. Spaces are
 * kept for the whole run, and pattern and factors while it is given the very same room.
 */
export function coversInRooms(
  { mesh }: Pick<CellSet, "mesh">,
  choice: Choice,
  cellSize: number,
): (room: Room, cut: Cut, width: number) => Cover {
  const everything = everyCell(mesh);
  function reserve(room: Room, cut: Cut): typeof last {
    const changing = cellSetOf(mesh, room);
    const everActive = union(changing, { ...cut.activeCells, mesh });
    const alwaysInterior = difference(everActive, changing);
    const swept = followsBoundary(choice)
      ? extendTo(everything, difference(everything, changing), "band")
      : extendOverSweep({ everActive, alwaysInterior }, choice);
    return { room, changing, swept, regionFor: followingRegion(changing) };
  }
  let last: {
    room: Room;
    changing: CellSet;
    swept: Extension;
    regionFor: ReturnType<typeof followingRegion>;
  };
  return (room, cut, width) => {
    if (last?.room !== room) last = reserve(room, cut);
    const cover = coverWithin(last, choice, cut, width, cellSize);
    return { ...cover, changing: last.regionFor(cut, Math.ceil(cover.layers)) };
  };
}

/**
 * A room round the cut cells of an interface. It is tighter than that round a body, since the unknowns
 * of both sides are coupled in all of it.
 */
export function sharedRoom(cutCells: CellSet, width: number, room?: Room): Room {
  if (cutCells.indices.length === 0) return room ?? new Int32Array(0);
  // It holds the whole strip, though the taper beyond that may be cut short before it is renewed.
  const layers = Math.max(1, Math.ceil((1.5 * width) / smallestSize(cutCells)));
  if (room && holds(room, growCells(cutCells, layers))) return room;
  return growCells(cutCells, layers + 1).indices;
}

/**
 * As `coversInRooms`, for one side of an interface: its spaces end with the room, and are renewed with it.
 * A level set that `isDistance`, or nearly so, spares the search for closest points.
 */
export function sideCovers(
  choice: Choice,
  cellSize: number,
  isDistance: boolean,
): (room: Room, cut: Cut, width: number) => Cover {
  let last: { room: Room; changing: CellSet; swept: Extension };
  return (room, cut, width) => {
    if (last?.room !== room) {
      const changing = cellSetOf(cut.mesh, room);
      const cells = union(changing, cut.activeCells);
      const kind = followsBoundary(choice) ? "band" : choice;
      const swept = { ...extendTo(cells, difference(cells, changing), kind), strip: Infinity };
      last = { room, changing, swept };
    }
    return { ...coverWithin(last, choice, cut, width, cellSize, isDistance), reserved: last.swept };
  };
}
