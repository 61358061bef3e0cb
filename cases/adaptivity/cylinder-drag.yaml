# Stokes flow past a cylinder that blocks half of a channel. The upper half is solved, so the drag is twice force.x.
# The drag and its derivative by the radius come from an independent solver; the paper gives no numbers.
format: 1
problem: stokes
title: The drag of a cylinder in a channel, and its derivative by the radius
source: "Morin, Nochetto, Pauletti and Verani, AFEM for shape optimization (2011), section 5"
seconds: 5
let: { R: 1, shear: "2*inner(sym(grad(u)), sym(grad(u)))" }
mesh: { box: [[-10, 10], [0, 2]], h: 1/8 }
domain: R - hypot(x, y)
boundary:
  left: { dirichlet: [1.5*(1 - y^2/4), 0] }
  right: { neumann: [0, 0] }
  top: no-slip
  bottom: slip
  cut: no-slip
measure: { dissipation: { integral: shear }, onWall: { integral: shear, over: cut } }
optimize: { cost: 2*force.x, parameters: [R], iterations: 0 }
expect:
  cost: { kind: exact, value: 132.357, tolerance: 5e-4 }
  gradient.R: { kind: exact, value: 419.55, tolerance: 1e-3 }
