# A disc a thousand times lighter than the fluid rises from rest at the centre of a round vessel. All
# that holds it back is the fluid's inertia and friction, which no explicit coupling survives. The
# speeds are those of the equations linearized about the centre, by a Laplace transform.
format: 1
problem: navier-stokes
title: Light disc in a round vessel
seconds: 8
mesh:
  box: [[-1.05, 1.05], [-1.05, 1.05]]
  h: 0.15
  grade: [{ h: 0.027, where: "abs(hypot(x, y) - 0.51) - 0.01" }, { h: 0.04 }]
domain: hypot(x, y) - 1
bodies:
  disc: { shape: "hypot(x, y) - 0.5", free: true, density: 0.001 }
physics: { viscosity: 0.01, gravity: [0, -1] }
boundary: { cut: no-slip }
time: { step: 0.005, end: 0.1 }
statistics: { of: [disc.velocity.y], window: [0, 0.01] }
expect:
  max.disc.velocity.y: { kind: exact, value: 0.005575, tolerance: 1e-2 } # at t = 0.01
  disc.velocity.y: { kind: exact, value: 0.047797, tolerance: 1e-2 }
