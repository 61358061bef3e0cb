// How much memory this process may use.
import { readFileSync } from "node:fs";
import { totalmem } from "node:os";

/** What Node reserves for itself and its own threads, and what a thread of ours adds. */
const [addressesOfNode, addressesPerThread] = [1.2e9, 0.6e9];

/** The cap on address space that `ulimit -v` sets, in bytes. Only Linux enforces one. */
export function addressLimit(): number {
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"));
    return limit ? Number(limit[1]) : Infinity;
  } catch {
    return Infinity;
  }
}

/** The machine's memory, within the limits of a container or a scheduler's job. */
export function machineMemory(): number {
  const addresses = addressLimit();
  const free = Math.max(addresses - addressesOfNode, addresses / 4);
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, free);
}

/** As many of the wanted threads as leave two thirds of a capped address space for the work. */
export function threadsThatFit(wanted: number): number {
  const room = (addressLimit() - addressesOfNode) / 3;
  return Math.max(1, Math.min(wanted, Math.floor(room / addressesPerThread)));
}
