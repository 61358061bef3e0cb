// The exports of the ordering's WebAssembly module; ../../ordering/front-tree.ts calls them.
export { findBorders } from "./borders";
export { dissect } from "./dissection";
export { useMemory } from "./lists";
export { bindPattern } from "./pattern";
export { bindTree } from "./tree";
