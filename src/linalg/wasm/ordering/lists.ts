// Lists are bare addresses, with no length and no check of bounds. They are allocated from a stack.

@unmanaged
export class List<Item> {
  @inline
  @operator("[]")
  get(index: i32): Item {
    return load<Item>(changetype<usize>(this) + (index as usize) * sizeof<Item>());
  }

  /** `list[i] += x` evaluates i twice, so i must have no side effect. */
  @inline
  @operator("[]=")
  set(index: i32, item: Item): void {
    store<Item>(changetype<usize>(this) + (index as usize) * sizeof<Item>(), item);
  }

  fill(item: Item, count: i32): List<Item> {
    for (let i = 0; i < count; i++) this.set(i, item);
    return this;
  }

  copy(source: List<Item>, count: i32): List<Item> {
    const bytes = (count as usize) * sizeof<Item>();
    memory.copy(changetype<usize>(this), changetype<usize>(source), bytes);
    return this;
  }

  /** The same items, from `first` on. */
  @inline
  from(first: i32): List<Item> {
    return changetype<List<Item>>(changetype<usize>(this) + (first as usize) * sizeof<Item>());
  }
}

export type Ints = List<i32>;

/** What a global list holds until it is allocated. */
export const UNSET = changetype<Ints>(0);

let top: usize = 0;
let limit: usize = 0;

/** Forgets all lists, and puts the next ones between two addresses. */
export function useMemory(start: usize, end: usize): void {
  top = start;
  limit = end;
}

/** The items are not set. The caller of the module provides room enough. */
export function allocate<Item>(count: i32): List<Item> {
  const address = top;
  const bytes = ((count as usize) * sizeof<Item>() + 7) & ~7;
  if (bytes > limit - top) unreachable();
  top += bytes;
  return changetype<List<Item>>(address);
}

/** How many integers there is still room for. */
export function room(): i32 {
  return ((limit - top) >> 2) as i32;
}
