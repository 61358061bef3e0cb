# A quarter of a plane drop in a light gas oscillates in its second mode, as exp(-gamma*t)*cos(omega*t).
# Those numbers are a root of the linear viscous problem within a wall at r = 3. Without a wall they
# are 0.03943 and 2.44485. `oscillating-drop-damping` checks gamma.
format: 1
problem: two-phase-navier-stokes
title: An oscillating drop
seconds: 6
let: { a: 0.01, gamma: 0.03953, omega: 2.44480, period: 2*pi/omega }
mesh: { box: [[0, 3], [0, 3]], cells: 8, grade: { h: 0.1, width: 0.1 } }
interface: hypot(x/(1 + a), y*(1 + a)) - 1
physics:
  inside: { density: 1, viscosity: 0.01 }
  outside: { density: 0.001, viscosity: 0.0001 }
  surfaceTension: 1
boundary: { left: slip, bottom: slip, box: no-slip }
time: { step: period/75, end: 2*period }
measure:
  amplitude: { integral: "4/(pi*a)*(hypot(x, y) - 1)*cos(2*atan2(y, x))", over: interface }
  undamped: { value: amplitude*exp(gamma*t) }
statistics: { of: [undamped] }
expect:
  frequency.undamped: { kind: exact, value: 1/period, tolerance: 0.01 }
