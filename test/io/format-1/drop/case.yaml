problem: two-phase-stokes
mesh: { box: [[-1, 1], [-1, 1]], cells: 6 }
interface: (x/0.7)^2 + (y/0.5)^2 - 1
physics: { inside: { viscosity: 1 }, outside: { viscosity: 1 }, surfaceTension: 1 }
boundary: { box: slip }
time: { step: 0.1, end: 0.3 }
