# A drop at rest. Surface tension is balanced by a jump of the pressure alone, σ/R by the law of
# Young and Laplace, so any velocity is spurious.
format: 1
problem: two-phase-stokes
title: A drop at rest under surface tension
seconds: 2
let: { R: 0.5, sigma: 1 }
mesh:
  box: [[-1, 1], [-1, 1]]
  cells: [32, 32]
interface: hypot(x, y) - R
geometry: { order: 8 }
physics:
  inside: { viscosity: 1 }
  outside: { viscosity: 1 }
  surfaceTension: sigma
boundary:
  box: { dirichlet: 0 }
measure:
  pressureJump: { integral: (pInside - pOutside)/(2*pi*R), over: interface }
expect:
  pressureJump: { kind: exact, value: sigma/R, tolerance: 1e-6 }
  speed.max: { kind: exact, max: 1e-8*sigma }
