// Small Gmsh files for tests, written from the format's description.

/** Each of a cube's or a square's ways to be divided: Gmsh's type, and each element's corners. */
const divisions = {
  triangles: [2, ["013", "032"]],
  quadrilaterals: [3, ["0132"]],
  hexahedra: [5, ["01324576"]],
  prisms: [6, ["013457", "032476"]],
};
export const elementKinds = Object.keys(divisions);

/**
 * The unit square or cube in `count` steps along each axis, with its lowest side as group 7.
 * `random` moves the inner nodes by up to `jitter` of a step, and shuffles the nodes' numbers.
 */
export function gridOf(kind, count, jitter = 0, random = () => 0.5) {
  const [type, pieces] = divisions[kind];
  const dim = type > 3 ? 3 : 2;
  const indices = (size) =>
    Array.from({ length: size ** dim }, (_, n) =>
      [0, 1, 2].map((axis) => Math.floor(n / size ** axis) % size),
    );
  const nodes = indices(count + 1).map((index, n) => ({
    number: 1 + n + 1000 * Math.floor(100 * random()),
    point: index.map((i) => (i + (i % count === 0 ? 0 : jitter * (2 * random() - 1))) / count),
  }));
  const cornersAt = (index, corners) =>
    [...corners].map((bits) => {
      const [i, j, k] = index.map((at, axis) => at + ((bits >> axis) & 1));
      return nodes[i + (count + 1) * (j + (count + 1) * k)].number;
    });
  const sides = { triangles: ["02"], quadrilaterals: ["02"] }[kind] ?? ["0264"];
  const over = (cubes, list) => cubes.flatMap((at) => list.map((each) => cornersAt(at, each)));
  const cubes = indices(count);
  const blocks = [
    {
      dim: dim - 1,
      type: dim === 2 ? 1 : 3,
      group: 7,
      elements: over(
        cubes.filter(([i]) => i === 0),
        sides,
      ),
    },
    { dim, type, group: 8, elements: over(cubes, pieces) },
  ];
  return { dim, nodes, blocks };
}

/** `form` is "text", "LE" or "BE". */
export function gmshFile({ nodes, blocks }, version, form = "text") {
  const parts = [];
  const text = (line) => parts.push(Buffer.from(`${line}\n`));
  /** `kinds` has i for an int, s for a size and d for a double; its last letter repeats. */
  const record = (kinds, ...numbers) => {
    if (form === "text") return text(numbers.join(" "));
    numbers.forEach((number, at) => {
      const kind = kinds[at] ?? kinds.at(-1);
      const bytes = Buffer.alloc(kind === "i" ? 4 : 8);
      const writer = { i: "writeInt32", s: "writeBigInt64", d: "writeDouble" }[kind] + form;
      bytes[writer](kind === "s" ? BigInt(number) : number);
      parts.push(bytes);
    });
  };
  const section = (name, write) => {
    text(`$${name}`);
    write();
    text(`${form === "text" ? "" : "\n"}$End${name}`);
  };
  const total = blocks.reduce((sum, { elements }) => sum + elements.length, 0);
  section("MeshFormat", () => {
    text(`${version} ${form === "text" ? 0 : 1} 8`);
    if (form !== "text") record("i", 1);
  });
  if (version === "2.2") {
    section("Nodes", () => {
      text(nodes.length);
      for (const { number, point } of nodes) record("id", number, ...point);
    });
    section("Elements", () => {
      text(total);
      for (const { type, group, elements } of blocks) {
        if (form !== "text") record("i", type, elements.length, 2);
        const head = form === "text" ? [type, 2] : [];
        for (const corners of elements) record("i", 1, ...head, group, 1, ...corners);
      }
    });
    return Buffer.concat(parts);
  }
  section("Entities", () => {
    record("s", ...[0, 1, 2, 3].map((dim) => blocks.filter((block) => block.dim === dim).length));
    for (const { group } of blocks) record("iddddddsis", 1, 0, 0, 0, 1, 1, 1, 1, group, 0);
  });
  section("Nodes", () => {
    record("s", 1, nodes.length, 1, 1e6);
    record("iiis", blocks.at(-1).dim, 1, 0, nodes.length);
    for (const { number } of nodes) record("s", number);
    for (const { point } of nodes) record("d", ...point);
  });
  section("Elements", () => {
    record("s", blocks.length, total, 1, total);
    for (const { dim, type, elements } of blocks) {
      record("iiis", dim, 1, type, elements.length);
      for (const corners of elements) record("s", 1, ...corners);
    }
  });
  return Buffer.concat(parts);
}
