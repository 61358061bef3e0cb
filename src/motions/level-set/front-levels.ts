// The domains of a moving front, each made once from its level set.
import {
  type Cover,
  coversInRooms,
  type Cut,
  type Domain,
  domainAtRest,
  domainOf,
  extendingFacets,
  type MovablePart,
  type Partition,
  partitionOf,
  type Room,
  roomRound,
  type Scene,
  type Space,
  union,
  viewOf,
  whileItLasts,
} from "../../toolkit.js";

export interface FrontLevel {
  readonly t: number;
  readonly levelSet: Float64Array;
  /** Of the strip into which the fields are extended, and the cells that have room for it. */
  readonly width: number;
  readonly room: Room;
}

export interface FrontLevels {
  /** It keeps the given room, if that will do. */
  levelWith(t: number, levelSet: Float64Array, width: number, room?: Room): FrontLevel;
  domainBy(level: FrontLevel): Domain;
}

/** For level sets in a space, whose cut cells are about `size` wide. */
export function frontLevels(
  scene: Scene,
  part: MovablePart,
  space: Space,
  size: number,
): FrontLevels {
  const { geometry, isOnSurfaces } = scene;
  const covers = new Map<number | undefined, ReturnType<typeof coversInRooms>>();
  const partitions = new WeakMap<Float64Array, { t: number; partition: Partition }>();
  function partitionBy(levelSet: Float64Array, t: number): Partition {
    const known = partitions.get(levelSet);
    if (known && (known.t === t || !geometry.creasesMove)) return known.partition;
    const partition = whileItLasts(t, () =>
      partitionOf(part.geometryWith({ space, values: levelSet }), 0, { t }),
    );
    partitions.set(levelSet, { t, partition });
    return partition;
  }
  const domains = new WeakMap<FrontLevel, Domain>();
  function domainBy(level: FrontLevel): Domain {
    const { t, levelSet, width, room } = level;
    const coverOf = (cut: Cut, region?: number): Cover => {
      const own = covers.get(region) ?? coversInRooms(space, extendingFacets(scene, "front"), size);
      covers.set(region, own);
      return own(room, cut, width);
    };
    const partition = partitionBy(levelSet, t);
    if (!domains.has(level))
      domains.set(
        level,
        isOnSurfaces ? domainAtRest(partition, t, "none") : domainOf(partition, t, coverOf),
      );
    return domains.get(level) as Domain;
  }
  function levelWith(t: number, levelSet: Float64Array, width: number, room?: Room): FrontLevel {
    const { cuts, whole } = partitionBy(levelSet, t);
    const cutCells = cuts.map((cut) => cut.cutCells).reduce(union);
    const all = viewOf(whole, { cutCells: () => cutCells });
    return {
      t,
      levelSet,
      width,
      room: isOnSurfaces ? new Int32Array(0) : roomRound(all, width, room),
    };
  }
  return { levelWith, domainBy };
}
