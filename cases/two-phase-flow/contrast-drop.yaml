# A swirl whose stress is the same at any two viscosities, so the errors of the stress and of the
# pressure should be too. The paper's stress is νD(u) − pI: its ν is twice our viscosity.
format: 1
problem: two-phase-stokes
title: A swirl across a viscosity ratio of 1e8
source: >-
  E. Cáceres, J. Guzmán and M. Olshanskii, New stability estimates for an unfitted finite element
  method for two-phase Stokes problem, Example 1
seconds: 2
let:
  ratio: 1e8
  nuIn: 1/sqrt(ratio)
  nuOut: sqrt(ratio)
  R: 1/sqrt(pi)
  swirl: (R^2 - x^2 - y^2)*[-y, x]
mesh:
  box: [[-1, 1], [-1, 1]]
  cells: [32, 32]
interface: hypot(x, y) - R
element: { family: p2-p0 }
physics:
  inside: { viscosity: nuIn/2 }
  outside: { viscosity: nuOut/2 }
exact:
  inside: { u: swirl/nuIn, p: y^2 - x^2 }
  outside: { u: swirl/nuOut, p: y^2 - x^2 }
stabilization: { fluxWeights: one-sided }
expect:
  # The distance of the exact pressure from the piecewise constants, which no method can beat.
  error.p.L2: { kind: exact, value: 2/32*sqrt(16/27), tolerance: 0.01 }
  error.stress.L2: { kind: regression, max: 0.05 }
