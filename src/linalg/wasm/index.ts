// The WebAssembly module's exports; `Kernels` in ../heap.ts mirrors them. The caller lays out the
// memory and passes byte addresses.
export { addEntries, addUpdate, bindUnknowns, listUnknowns, writeUpdate } from "./assemble";
export { largestMagnitude, subtractStrip } from "./dense";
export { eliminate } from "./eliminate";
export { openFront } from "./front";
export { asymmetry, bindMatrix, findMirrors, multiply, multiplyRows } from "./matrix";
export { backward, forward, writePanel } from "./panel";
export { balance, normalizeColumns, normalizeRows } from "./scaling";
