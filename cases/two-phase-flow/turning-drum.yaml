# Two fluids in layers between a shaft at rest and a drum that turns. In each the angular velocity is
# linear in 1/r², with the same torque T through every circle. The pressure jumps by the tension over R.
format: 1
problem: two-phase-stokes
title: Two fluids in a turning drum
seconds: 1
let:
  r: hypot(x, y)
  a: 0.3
  R: 0.62
  oil: 20
  water: 1
  T: 4*pi/((1/a^2 - 1/R^2)/oil + (1/R^2 - 1)/water)
mesh: { box: [[-1.1, 1.1], [-1.1, 1.1]], cells: 23 }
domain:
  intersect: [{ name: shaft, levelset: a - r }, { name: drum, levelset: r - 1 }]
interface: r - R
physics:
  inside: { viscosity: oil }
  outside: { viscosity: water }
  force: 0
  surfaceTension: 2
  jump: { value: 0, traction: 0 }
boundary:
  shaft: { dirichlet: 0 }
  drum: { dirichlet: [-y, x] }
exact:
  inside: { u: "T/(4*pi*oil)*(1/a^2 - 1/r^2)*[-y, x]", p: 2/R }
  outside: { u: "(1 - T/(4*pi*water)*(1/r^2 - 1))*[-y, x]", p: 0 }
expect:
  shaft.torque: { kind: exact, value: T, tolerance: 1e-3 }
  drum.torque: { kind: exact, value: -T, tolerance: 1e-3 }
