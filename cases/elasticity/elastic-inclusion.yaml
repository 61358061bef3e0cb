# A circular inclusion in plane strain under uniform expansion, with Lamé's closed-form solution:
# the radial displacement is A r inside and r + B/r outside.
format: 1
problem: two-phase-elasticity
title: A circular inclusion of another stiffness
seconds: 1
let:
  contrast: 100               # of Young's moduli, inside over outside
  nuIn: 0.25
  nuOut: 0.3
  R: 0.5
  bulkIn: contrast/(2*(1 + nuIn)*(1 - 2*nuIn))     # λ + μ
  bulkOut: 1/(2*(1 + nuOut)*(1 - 2*nuOut))
  shearOut: 1/(2*(1 + nuOut))
  A: (bulkOut + shearOut)/(bulkIn + shearOut)
  B: (A - 1)*R^2
mesh:
  box: [[-1, 1], [-1, 1]]
  cells: [15, 15]
interface: hypot(x, y) - R
physics:
  inside: { young: contrast, poisson: nuIn }
  outside: { young: 1, poisson: nuOut }
  force: 0
  jump: { value: 0, traction: 0 }
exact:
  inside: { u: "A*[x, y]" }
  outside: { u: "(1 + B/(x^2 + y^2))*[x, y]" }
expect:
  error.u.L2: { kind: regression, max: 1.2e-3 }
  error.flux.L2: { kind: regression, max: 0.045 }
