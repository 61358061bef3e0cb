/** The fronts from `first` to `root`, both included. */
export interface Subtree {
  readonly first: number;
  readonly root: number;
}
