// What keeps a discretization stable where convection outweighs diffusion on the scale of a cell.
// Each term fades out with the cell's Péclet number, so a resolved problem is left as it is.
// The arguments and results are texts of the formula language.

export const convectionChoices = ["auto", "none"] as const;

/**
 * The cell Péclet numbers up to which the Galerkin method needs no help. A scalar wiggles from 2 on.
 * A flow's incompressibility keeps it stable far longer, the more so at a high order, and its forces suffer from a needless penalty.
 */
export const stablePeclet = {
  scalar: 2,
  flow: (order: number): number => Math.max(20, 5 * order ** 2),
};

/**
 * By how much a speed exceeds that of the cell Péclet number speed·h/diffusion = `onset`. It is 0
 * where the speed is not defined, as it need not be outside the domain.
 */
export function unresolvedSpeed(
  speed: string,
  diffusion: string,
  onset = stablePeclet.scalar,
): string {
  const resolved = `${onset}*abs(${diffusion})/h`;
  return `if(${speed} > ${resolved}, ${speed} - ${resolved}, 0)`;
}

/**
 * For a scalar `u`: a penalty on the jumps of its gradient across facets (Burman and Hansbo, "Edge
 * stabilization for Galerkin approximations of convection–diffusion–reaction problems"). The
 * power of the order is that of Burman and Ern, "Continuous interior penalty hp-finite element
 * methods for advection and advection–diffusion equations".
 */
export function gradientJumps(velocity: string, diffusion: string, order: number): string {
  const speed = unresolvedSpeed(`norm(${velocity})`, diffusion);
  return `0.1/${order}^3.5*${speed}*h^2*dot(jump(dn(u)), jump(dn(v)))`;
}
