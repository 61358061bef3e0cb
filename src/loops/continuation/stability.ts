// The stability of the points of a branch.
import {
  type Arclength,
  constraintCount,
  type EigenvalueOptions,
  isReversed,
  type Mode,
  modesOf,
  multiplicityOf,
  type Pair,
  type System,
} from "../../toolkit.js";

export class Stability {
  /** The least eigenvalue and the index, as last seen. They tell where to look next. */
  hints = { guess: 0, index: 0 };
  private readonly constraints = new WeakMap<System, number | undefined>();
  private readonly found = new WeakMap<Pair, { count: number; modes: Mode[] }>();
  private sign?: number;

  constructor(
    private readonly path: Arclength,
    private readonly options: EigenvalueOptions = {},
  ) {}

  /** If the equations are symmetric at a point: the negative eigenvalues of its Jacobian that constraints bring. */
  private constraintsAt(point: Pair): number | undefined {
    const { pencil, factors } = this.path.linearizedAt(point);
    if (!factors.negatives) return factors.negatives;
    const { system } = this.path.family.at(point.value);
    if (!this.constraints.has(system)) this.constraints.set(system, constraintCount(pencil));
    return this.constraints.get(system);
  }

  /** −1 if the terms have the other sign, so that the eigenvalues of a stable state are negative. */
  signAt(point: Pair): number {
    this.sign ??= isReversed(this.path.linearizedAt(point).pencil) ? -1 : 1;
    if (this.sign < 0)
      this.path.system.setup.warn(
        "The terms have the sign of Δu, not that of −Δu, so nearly all eigenvalues are negative. The index counts the positive ones.",
      );
    return this.sign;
  }

  /** Whether the index counts all unstable modes, and not only those near a number. */
  isComplete(point: Pair): boolean {
    return this.options.near === undefined || this.constraintsAt(point) !== undefined;
  }

  /** At least so many, the least stable first. */
  private modesAt(point: Pair, count: number): Mode[] {
    const known = this.found.get(point);
    if (known && known.count >= count) return known.modes;
    const { pencil } = this.path.linearizedAt(point);
    const constraints = this.constraintsAt(point);
    const options = this.isComplete(point) ? { count } : this.options;
    const modes = this.path.system.setup.timer("solve", () =>
      modesOf(pencil, options, { guess: this.hints.guess, constraints }),
    );
    if (this.signAt(point) < 0) modes.reverse();
    this.found.set(point, { count: this.isComplete(point) ? count : Infinity, modes });
    this.hints.guess = modes[0].real;
    return modes;
  }

  /** Those that the case asks for, by rising real part. */
  reported(point: Pair): Mode[] {
    const { near, count = 6 } = this.options;
    const isOwn = (near !== undefined && this.isComplete(point)) || this.signAt(point) < 0;
    return isOwn
      ? modesOf(this.path.linearizedAt(point).pencil, this.options)
      : this.modesAt(point, count);
  }

  /** The k-th least stable, from 0, where a pair counts twice. */
  mode(point: Pair, k: number): Mode | undefined {
    const count = this.signAt(point) < 0 ? 2 * k + 6 : k + 1;
    return this.modesAt(point, count).flatMap((mode) => (mode.imag ? [mode, mode] : [mode]))[k];
  }

  /** The number of unstable modes. Symmetric equations give it by the inertia of their factors. */
  index(point: Pair): number {
    const constraints = this.constraintsAt(point);
    const sign = this.signAt(point);
    if (constraints !== undefined)
      return Math.abs((this.path.linearizedAt(point).factors.negatives ?? 0) - constraints);
    for (let count = Math.max(this.options.count ?? 0, this.hints.index + 2); ; count *= 2) {
      const unstable = this.modesAt(point, count).filter(({ real }) => sign * real < 0);
      this.hints.index = unstable.reduce((sum, mode) => sum + multiplicityOf(mode), 0);
      if (this.hints.index < count || !this.isComplete(point)) return this.hints.index;
    }
  }
}
