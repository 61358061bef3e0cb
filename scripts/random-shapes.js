// Seeded random shapes in the unit square or cube, many of them snapped onto the mesh or each other.

/** Numbers in [0, 1) from a Weyl sequence whose bits are mixed by two multiplications. */
export function randomNumbers(seed) {
  let state = Math.imul(seed + 1, 0x2c1b3c6d);
  return () => {
    let bits = (state = (state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Formulas in X, Y and Z that read the same in JavaScript. */
function leafFormulas({ dim, place, length, factor, pick }) {
  const offsets = () => ["X", "Y", "Z"].slice(0, dim).map((axis) => `(${axis} - (${place()}))`);
  const linear = () => {
    const terms = offsets().map((offset, i) => `(${factor() || Number(i === 0)})*${offset}`);
    return `(${terms.join(" + ")})`;
  };
  const squares = (terms) => terms.map((term) => `${term}**2`).join(" + ");
  return {
    side: () => pick(offsets()),
    plane: linear,
    quadric: () => `${squares(offsets())} - ${length()}**2`,
    ellipsoid: () => `${squares(offsets().map((offset) => `(${offset}/${length()})`))} - 1`,
    ball: () => `hypot(${offsets()}) - ${length()}`,
    cylinder: () => `hypot(${offsets().slice(-2)}) - ${length()}`,
    box: () => `max(${offsets().map((offset) => `abs${offset} - ${length()}`)})`,
    diamond: () =>
      `${offsets()
        .map((offset) => `abs${offset}`)
        .join(" + ")} - ${length()}`,
    shell: () => `abs(hypot(${offsets()}) - ${length()}) - ${length()}/${pick([4, 1000])}`,
    cross: () => `${linear()}*${linear()}`,
    saddle: () => `${linear()}*${linear()} - ${length()}/8`,
    parabola: () => `${offsets()[1]} - (${factor()})*${offsets()[0]}**2`,
    wave: () => `${offsets().at(-1)} - ${length()}/4*sin(${Math.PI}*${linear()})`,
    flower: () => {
      const [x, y, z = 0] = offsets();
      if (dim === 3) return `hypot(hypot(${x}, ${y}) - 0.5, ${z}) - ${length()}/3`;
      return `hypot(${x}, ${y}) - ${length()}*(1 + 0.25*cos(${pick([3, 4, 5])}*atan2(${y}, ${x})))`;
    },
  };
}

/** Compiling its formulas is most of the cost of a plane case, so neighbouring seeds share them. */
const meshesPerShape = { 2: 8, 3: 1 };
const quadratics = ["side", "plane", "quadric", "ellipsoid", "saddle", "parabola"];

/**
 * A mesh, a tree of level sets, a method, and a change of units unless `scale` is 1. A leaf is a `formula`, which with
 * `nodal` is interpolated exactly at that order, or a field of `noise`.
 */
export function randomCase(seed, dim) {
  let random = randomNumbers(Math.floor(seed / meshesPerShape[dim]));
  const pick = (items) => items[Math.floor(random() * items.length)];
  const within = (low, high) => low + (high - low) * random();
  const count = dim === 2 ? pick([1, 2, 2, 3, 4, 5]) : pick([1, 1, 1, 2]);
  const snap = pick(["none", "none", "exact", "exact", "exact", "near", "round-off"]);
  const nudges = { near: [1e-4, 1e-7, 1e-10], "round-off": [2e-16, 1e-15, 1e-14, 1e-13] }[snap];
  const nudged = (x) => (nudges && random() < 0.3 ? x + pick([-1, 1]) * pick(nudges) : x);
  const steps = count * (count === 1 ? 2 : pick([1, 2]));
  const tick = (least) => nudged(Math.floor(within(least, steps + 1)) / steps);
  const isFree = snap === "none";
  const kinds = leafFormulas({
    dim,
    pick,
    place: () => (isFree ? random() : tick(0)),
    length: () => (isFree ? within(0.05, 0.8) : tick(1) * pick([1, 0.5, 0.5, Math.SQRT1_2])),
    factor: () => (isFree ? within(-2, 2) : pick([-2, -1, -1, 0, 0, 1, 1])),
  });
  const asFormula = random() < 0.3;
  const made = [];
  const leaf = () => {
    if (made.length > 0 && random() < 0.1) {
      const { formula, ...rest } = pick(made);
      return { formula: `(${pick([-1, 3, 1e-3])})*(${formula})`, ...rest };
    }
    if (!asFormula && random() < 0.04) {
      return { noise: Math.floor(1e6 * random()), nodal: pick([1, 2]), whole: !isFree };
    }
    const kind = pick(Object.keys(kinds));
    const isNodal = !asFormula && quadratics.includes(kind) && random() < 0.3;
    made.push({ formula: kinds[kind](), ...(isNodal && { nodal: pick([2, 3]) }) });
    return made.at(-1);
  };
  const tree = (leaves) => {
    const first = Math.floor(within(1, leaves));
    const node =
      leaves === 1
        ? leaf()
        : { [pick(["union", "intersect"])]: [tree(first), tree(leaves - first)] };
    return random() < 0.3 ? { not: node } : node;
  };
  const shape = tree(pick(dim === 2 ? [1, 1, 2, 2, 3, 4] : [1, 1, 1, 2, 2, 3]));
  const scale = pick([1e-3, 0.3, 7, 1e4].flatMap((each) => [each, 1]));
  const shift = Array.from({ length: dim }, () => scale * pick([0, 1, 30]) * within(-1, 1));
  random = randomNumbers(~seed);
  const method = random() < 0.1 ? "linear" : "curved";
  const cellsAlong = () => (dim === 2 ? pick([1, 2, 3, count, count, count, steps]) : count);
  const [square, distorted] = [random() < 0.5 && cellsAlong(), random() < (isFree ? 0.5 : 0.1)];
  return {
    seed,
    dim,
    snap,
    cells: Array.from({ length: dim }, () => square || cellsAlong()),
    distorted,
    tree: shape,
    asFormula,
    options: { method, order: 6, subdivisions: method === "linear" ? pick([0, 1]) : 0 },
    scale,
    shift,
  };
}
