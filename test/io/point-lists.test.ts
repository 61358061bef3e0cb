import { expect, test } from "vitest";
import { parsePoints } from "../../src/io/shapes/points.js";

const rest = "2,0\n2,1\n0,1\n";

test("a column of text beside x and y does not matter", () => {
  const noted = `y;x;note\n-0,5;-1;a b\n0;2;\n1;2;c\n1;0;d\n`;
  expect(parsePoints(noted).bounds).toEqual(parsePoints(`-1,-0.5\n${rest}`).bounds);
});

test.each([
  "x,y\nn/a,-0.5",
  "x,y\nabout 1,-0.5",
  "x,y\n#DIV/0!,-0.5",
  "a title\n,-0.5",
  "x,y\n(1),(0.5)",
  "\n(1) (0.5)",
])("a damaged first point is not taken for a title: %j", (start) => {
  expect(() => parsePoints(`${start}\n${rest}`)).toThrow(expect.objectContaining({ line: 2 }));
});
