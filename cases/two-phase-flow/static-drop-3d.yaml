# A spherical drop at rest: the pressure jumps by 2σ/R.
format: 1
problem: two-phase-stokes
title: A spherical drop at rest under surface tension
seconds: 8
let: { R: 0.6, sigma: 1 }
mesh:
  box: [[-1, 1], [-1, 1], [-1, 1]]
  cells: [7, 7, 7]
interface: hypot(x, y, z) - R
geometry: { order: 8 }
physics:
  inside: { viscosity: 1 }
  outside: { viscosity: 1 }
  surfaceTension: sigma
boundary:
  box: { dirichlet: 0 }
measure:
  pressureJump: { integral: (pInside - pOutside)/(4*pi*R^2), over: interface }
expect:
  pressureJump: { kind: exact, value: 2*sigma/R, tolerance: 1e-6 }
  speed.max: { kind: exact, max: 1e-8*sigma }
