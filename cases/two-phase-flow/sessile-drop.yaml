# A half disc on a wall spreads until it has the contact angle. It keeps its area, which fixes the
# radius R of the circular cap that it becomes.
format: 1
problem: two-phase-navier-stokes
title: A drop finds its contact angle
seconds: 4
let:
  angle: pi/3
  R: sqrt((pi/8)/(angle - sin(angle)*cos(angle)))
mesh: { box: [[-1, 1], [0, 0.8]], h: 0.1 }
interface: hypot(x - 0.02, y) - 0.5
physics:
  inside: { density: 1, viscosity: 0.25 }
  outside: { density: 0.1, viscosity: 0.025 }
  surfaceTension: 1
  contactAngle: angle
boundary: { bottom: slip, box: no-slip }
time: { step: 0.1, end: 3 }
measure:
  height: { max: y, over: interface }
  base: { integral: n.y, over: interface }
expect:
  height: { kind: exact, value: R*(1 - cos(angle)), tolerance: 0.01 }
  base: { kind: exact, value: 2*R*sin(angle), tolerance: 0.01 }
  interface.length: { kind: exact, value: 2*R*angle, tolerance: 0.01 }
