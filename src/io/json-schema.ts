import * as z from "zod";
import type { CaseData } from "../case/data.js";
import { problems } from "../case/registry.js";
import { studySchema } from "../study/schema.js";

/** One JSON Schema for case files and study files. The key `problem` picks the keys on offer. */
export function jsonSchema(): CaseData {
  const names = [...problems.keys()];
  const schemas = [...[...problems.values()].map(({ schema }) => schema), studySchema];
  // Converted as one, they share the definitions of recursive parts.
  const { anyOf = [], definitions } = z.toJSONSchema(z.union(schemas), {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
  });
  const branches = anyOf.map((branch) => ({
    ...branch,
    properties: { $schema: { type: "string" }, ...branch.properties },
  }));
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A cutfem case or study",
    type: "object",
    properties: { problem: { enum: names } },
    anyOf: [{ required: ["problem"] }, { required: ["case"] }],
    allOf: branches.map((then, i) => ({
      if:
        i < names.length
          ? { properties: { problem: { const: names[i] } }, required: ["problem"] }
          : { required: ["case"] },
      then,
    })),
    definitions,
  };
}
