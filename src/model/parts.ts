// What the parts of a run need of each other. Refusals, and the manual's table, follow from this.

/** What a part may need or give, in the words of a refusal. */
export type Capability =
  | "a flux"
  | "a velocity"
  | "one scalar field"
  | "an equation without inertia"
  | "a velocity and a pressure"
  | "two regions"
  | "one region"
  | "a domain at rest"
  | "a boundary speed that is known beforehand"
  | "a shape that is free"
  | "a motion in time"
  | "steps in time"
  | "a cost to lower";

export interface Part {
  readonly name: string;
  readonly needs?: readonly Capability[];
  readonly gives?: readonly Capability[];
}

/** Why some parts do not combine, or nothing if they do. */
export function refusalOf(parts: readonly Part[]): string | undefined {
  const given = parts.flatMap(({ gives = [] }) => gives);
  for (const part of parts) {
    const lacking = part.needs?.find((need) => !given.includes(need));
    if (!lacking) continue;
    const others = parts.filter((other) => other !== part).map(({ name }) => name);
    return `${part.name} needs ${lacking}, so it does not combine with ${others.slice(0, -1).join(", ")} and ${others.at(-1)}`;
  }
  return undefined;
}
