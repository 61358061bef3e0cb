# A drop a thousand times as dense as its surroundings should stay at rest, so its velocity is all error.
# Each step is more than twice as long as explicit tension would allow: sqrt(density*(h/2)^3/(2*pi*tension)).
format: 1
problem: two-phase-navier-stokes
title: A heavy drop at rest
seconds: 1
mesh: { box: [[0, 1], [0, 1]], cells: 8 }
interface: hypot(x - 0.51, y - 0.48) - 0.3
physics:
  inside: { density: 1000, viscosity: 1 }
  outside: { density: 1, viscosity: 0.01 }
  surfaceTension: 1
boundary: { box: no-slip }
time: { step: 0.5, end: 2 }
measure:
  pressureJump: { integral: jump(p)/(2*pi*0.3), over: interface }
statistics: { of: [speed.max] }
expect:
  pressureJump: { kind: exact, value: 1/0.3, tolerance: 0.002 }
  max.speed.max: { kind: exact, max: 2e-3 }
