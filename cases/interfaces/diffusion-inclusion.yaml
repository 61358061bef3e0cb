# A circular inclusion in a uniform gradient, with Maxwell's closed-form solution: the gradient is
# uniform inside, and a dipole is added outside.
format: 1
problem: two-phase-poisson
title: A circular inclusion of another conductivity
seconds: 1
let:
  contrast: 100               # inside over outside
  R: 0.5
  dipole: (1 - contrast)/(1 + contrast)
mesh:
  box: [[-1, 1], [-1, 1]]
  cells: [15, 15]
interface: hypot(x, y) - R
physics:
  inside: { diffusion: contrast }
  outside: { diffusion: 1 }
  source: 0
  jump: { value: 0, flux: 0 }
exact:
  inside: { u: 2/(1 + contrast)*x }
  outside: { u: (1 + dipole*R^2/(x^2 + y^2))*x }
expect:
  error.u.L2: { kind: regression, max: 7e-4 }
  error.flux.L2: { kind: regression, max: 0.025 }
