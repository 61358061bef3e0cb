export const mapValues = <From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, name: string) => To,
): Record<string, To> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));

/** The axes of a space, by name. */
export const axesOf = (dim: number): string[] => ["x", "y", "z"].slice(0, dim);
