# A disc a thousand times lighter than the fluid rises from rest at the centre of a round vessel. All
# that holds it back is the fluid's inertia and friction, which no explicit coupling survives. The
# speeds are those of the equations linearized about the centre, by a Laplace transform.
format: 1
problem: navier-stokes
title: Light disc in a round vessel
seconds: 10
let: { end: 0.1, speed: 0.047797 }
mesh: { box: [[-1.05, 1.05], [-1.05, 1.05]], h: 0.15, grade: { h: 0.02, width: 0.02 } }
domain: hypot(x, y) - 1
bodies:
  disc: { shape: "hypot(x, y) - 0.5", free: true, density: 0.001 }
physics: { viscosity: 0.01, gravity: [0, -1] }
boundary: { cut: no-slip }
time: { step: end/20, end: end }
expect:
  disc.velocity.y: { value: speed, tolerance: 1e-2 }
