import fc from "fast-check";
import { expect, it } from "vitest";
import { latexLabel } from "../../src/io/labels/latex.js";
import { plainText, segmentsOf } from "../../src/io/labels/maths.js";
import { textElement } from "../../src/io/plots/text.js";
import { htmlTable, markdownTable } from "../../src/io/tables.js";

const nested = "$s_h^{\\mathrm{new}}$";

it.each([
  nested,
  "$\\|u - u_h\\|_{L^2(\\Omega)}$",
  "$\\frac{\\Delta t}{h^2} \\le \\left(\\hat\\gamma'\\right)$",
])("passes %s unchanged into LaTeX", (label) =>
  expect(latexLabel(`5% of ${label}`)).toBe(`5\\% of ${label}`),
);

it.each([
  ["‖u − uₕ‖ √2 ϵ", "$\\|$u $-$ u${}_{h}$$\\|$ $\\surd$2 $\\epsilon$"],
  ["10⁻¹² Lamé 中", "10${}^{-12}$ Lam\\'{e} {[}U+4E2D]"],
  ["$α_h$", "${\\alpha}_h$"],
  ["$5 or $6", "\\$5 or \\$6"],
])("writes %s as %s", (label, latex) => expect(latexLabel(label)).toBe(latex));

it.each([
  ["$\\input{x}$", /\\input is not known/],
  ["$\\alpah$", /did you mean "alpha"/],
  ["$a_b_c$", /two scripts/],
  ["$a^{2$", /ends too soon/],
  ["$a}$", /cannot stand/],
  ["$a % b$", /cannot stand/],
  ["$\\left(a$", /ends too soon/],
  ["$a^\\max$", /needs braces/],
])("keeps %s as text", (label, fault) => {
  expect(segmentsOf(label)).toEqual([{ source: label, fault: expect.stringMatching(fault) }]);
  expect(latexLabel(label)).toMatch(/^\\\$.*\\\$$/);
});

it("sets scripts above each other, letters in italics, and the same in a page", () => {
  const spans = Array.from(textElement(nested, 0, 0).matchAll(/<tspan ([^>]*)>(\w+)/g));
  const sum = (name, count) =>
    spans
      .slice(0, count)
      .reduce(
        (total, [, own]) => total + Number(new RegExp(`${name}="(.*?)"`).exec(own)?.[1] ?? 0),
        0,
      );
  expect(spans.map(([, own, text]) => [text, own.includes("italic")]).join(" ")).toBe(
    "s,true h,true n,false e,false w,false",
  );
  expect([sum("dy", 2) > 2, sum("dy", 3) < -4, sum("dx", 3) < -5]).toEqual([true, true, true]);
  const table = { columns: [{ heading: nested }, { heading: "$\\|u_h\\|^2$" }], rows: [] };
  expect(htmlTable(table)).toContain("<i>s</i><sub><i>h</i></sub><sup>new</sup>");
  expect(markdownTable(table).split("\n")[0]).toBe(`| ${nested} | ‖uₕ‖² |`);
  expect(plainText("$\\frac{a+b}{\\Delta t}$").replace(/\s/g, "")).toBe("(a+b)/Δt");
});

it("gives any label as ASCII with balanced braces and dollar signs, and no markup in a plot", () => {
  const parts = [..."${}^_\\%&#<'a2 α⁻ₕ中", "\\frac", "\\left(", "\\right)", "\\text", "\\input"];
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...parts), { maxLength: 14 }),
      fc.boolean(),
      (chosen, isMaths) => {
        const label = isMaths ? `$${chosen.join("")}$` : chosen.join("");
        const bare = latexLabel(label)
          .replace(/\\input/, "%")
          .replace(/\\./g, "");
        const count = (character) => bare.split(character).length - 1;
        expect(bare).toMatch(/^[ -"$'-~]*$/);
        expect([count("{") - count("}"), count("$") % 2]).toEqual([0, 0]);
        expect(textElement(label, 0, 0).replace(/<\/?(text|tspan)[^<>]*>/g, "")).not.toContain("<");
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
