// What the kernels import. AssemblyScript takes the name of the import's module from this file's.

/** Returns whether the host has seen to all strips of the product, as it may on several threads. */
export declare function offerProduct(
  count: i32,
  width: i32,
  c: usize,
  packedA: usize,
  packedB: usize,
  stride: usize,
  lowerOnly: bool,
): bool;
