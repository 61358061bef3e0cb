# A ball in a duct flows down the gradient of the dissipation at a fixed volume, and grows longer. The
# paper gives no values. This is a quarter of its duct, on a coarse mesh.
format: 1
problem: stokes
title: A shape gradient flow at a fixed volume
source: "Gong, Li and Rao, Convergent evolving finite element approximations of boundary evolution under shape gradient flow, example 4.3"
seconds: 60
mesh: { box: [[-1, 1], [0, 0.5], [0, 0.5]], h: 0.125 }
domain: 0.2 - hypot(x + 0.4, y, z)
physics: { viscosity: 0.1 }
boundary: { left: { dirichlet: [1, 0, 0] }, right: outflow, bottom: slip, back: slip, box: no-slip, cut: no-slip }
measure:
  J: { integral: "0.1*inner(sym(grad(u)), sym(grad(u)))" }
  volume: { integral: -4*y*n.y, over: cut }
  width: { max: 2*y, over: cut }
optimize: { cost: J, shape: cut, method: flow, metric: { over: domain, length: 10 }, constraints: { volume: { value: start } } }
time: { step: 0.004, end: 0.048, scheme: bdf1 }
expect:
  volume: { kind: exact, value: 4*pi/3*0.2^3, tolerance: 0.01 }
  width: { kind: property, max: 0.37 } # it starts at 0.4
  slope: { kind: property, min: -1, max: 0 } # it starts at -3
