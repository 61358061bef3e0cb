# The cost of the paper's bypass is the dissipation. Its adjoint has no velocity, so its derivative along a wall's
# normal is the dissipation's own density there. The derivative that cutfem derives must tend to that.
format: 1
title: The derivative of the dissipation needs no adjoint
source: "Morin, Nochetto, Pauletti and Verani, AFEM for shape optimization (2011), section 6"
seconds: 4
case: cylinder-drag
set: { optimize.cost: dissipation, mesh.box: [[-3, 3], [0, 2]] }
vary:
  mesh.h: [1/8, 1/32]
expect:
  - { metric: gradient.R/onWall, where: { mesh.h: 1/32 }, kind: exact, value: 1, tolerance: 2e-3 }
  - { ratio: abs(gradient.R/onWall-1), of: { mesh.h: 1/32 }, to: { mesh.h: 1/8 }, max: 0.25 }
