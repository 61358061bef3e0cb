// A model's equations for each value of one of its numbers.
import { type Family, type Member, type Model, System } from "../../toolkit.js";

export interface ModelFamily extends Family {
  /** The member of a solution that is reported. Only such a member's warnings are given. */
  reported(value: number): Member;
}

/** Enough for the ends of a step, and for the iterates and differences between them. */
const keptMembers = 10;

/** A live parameter changes one system. */
export function liveFamily(system: System, name: string): ModelFamily {
  const member = { system, instant: system.domain() };
  function at(value: number): Member {
    system.parameters[name] = value;
    return member;
  }
  return { at, reported: at };
}

/** Any other number has a system for each value, with its own mesh, cut and spaces. */
export function rebuiltFamily(
  first: System,
  name: string,
  start: number,
  modelAt: (value: number) => Model,
): ModelFamily {
  const members = new Map([
    [start, { system: first, instant: first.domain(), warnings: [] as string[] }],
  ]);
  const said = new Set<string>();
  function build(value: number): Member & { warnings: string[] } {
    const warnings: string[] = [];
    const model = first.setup.timer("geometry", () => modelAt(value));
    const system = new System(model, {
      ...first.surroundings,
      warn: (text) => warnings.push(text),
    });
    return { system, instant: system.setup.start, warnings };
  }
  function at(value: number): Member & { warnings: string[] } {
    const member = members.get(value) ?? build(value);
    members.delete(value);
    members.set(value, member);
    if (members.size > keptMembers) members.delete(members.keys().next().value as number);
    return member;
  }
  function reported(value: number): Member {
    const member = at(value);
    member.system.domain();
    for (const text of member.warnings.splice(0)) {
      // One of a kind is enough, whatever its numbers are.
      if (said.size < said.add(text.replace(/[-−]?[\d.]+(e[-+]?\d+)?/g, "")).size)
        first.setup.warn(`At ${name} = ${Number(value.toPrecision(6))}: ${text}`);
    }
    return member;
  }
  return { at, reported, hasOwnSpaces: true };
}
