// Looks up keys and their values in the JSON Schema that `cutfem schema` prints.
import { valueAt } from "../../case/data.js";
import type { KeyPath } from "../../model/errors.js";

export interface Schema {
  readonly $ref?: string;
  readonly type?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema | Schema[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly if?: Schema;
  readonly then?: Schema;
}

/** A schema, and all that it refers to or offers as choices. */
function alternatives(root: Schema, schema: Schema): Schema[] {
  const { $ref, anyOf = [], oneOf = [], allOf = [] } = schema;
  const target = $ref ? [valueAt(root, $ref.split("/").slice(1)) as Schema] : [];
  return [
    schema,
    ...[...target, ...anyOf, ...oneOf, ...allOf].flatMap((each) => alternatives(root, each)),
  ];
}

function below(
  { properties, additionalProperties, items }: Schema,
  step: string | number,
): Schema[] {
  const found =
    typeof step === "number"
      ? Array.isArray(items)
        ? items[step]
        : items
      : (valueAt(properties, [step]) ?? additionalProperties);
  return typeof found === "object" && found !== null ? [found] : [];
}

/** All that may stand at a path in a case of some problem. Of an unknown one, only `problem` is known. */
export function schemasAt(root: Schema, problem: unknown, path: KeyPath): Schema[] {
  const own = root.allOf?.find(
    (branch) => branch.if?.properties?.problem?.const === problem && problem,
  )?.then;
  const start = own && path[0] !== "problem" ? own : { properties: root.properties };
  return path.reduce<Schema[]>(
    (schemas, step) =>
      schemas.flatMap((each) => below(each, step)).flatMap((each) => alternatives(root, each)),
    [start],
  );
}

export const keysOf = (schemas: readonly Schema[]): string[] => [
  ...new Set(schemas.flatMap(({ properties = {} }) => Object.keys(properties))),
];

/** The words that may stand there. */
export function choicesOf(schemas: readonly Schema[]): string[] {
  const all = schemas.flatMap((schema) =>
    schema.type === "boolean" ? [true, false] : (schema.enum ?? schema.const ?? []),
  );
  return [...new Set(all.map(String))];
}
