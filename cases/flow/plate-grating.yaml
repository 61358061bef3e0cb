# Creeping flow at the mean speed 1 through a row of plates of no thickness, one unit apart. The slip walls are
# planes of symmetry. The drag on one plate is −4π/ln cos(πσ/2), where σ is the open share of the row.
format: 1
problem: stokes
title: The drag of a row of thin plates
source: Hasimoto, "On the flow of a viscous fluid past a thin screen at small Reynolds numbers" (1958)
seconds: 2
let: { half: 0.26, open: 1 - 2*half }
mesh:
  box: [[-2, 2], [0, 1]]
  h: 0.125
  grade:
    - { h: 0.02, width: 0.1, where: "hypot(x - 0.01, abs(y - 0.5) - half) - 0.001" }
    - { h: 0.002, width: 0.008, where: "hypot(x - 0.01, abs(y - 0.5) - half) - 0.001" }
domain: -max(abs(x - 0.01), abs(y - 0.5) - half)
boundary: { left: { dirichlet: [1, 0] }, right: outflow, box: slip, cut: no-slip }
expect:
  force.x: { kind: exact, value: -4*pi/log(cos(pi*open/2)), tolerance: 0.003 }
