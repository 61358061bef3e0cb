# The solution lies in the discrete spaces, so only a misread state can give an error.
problem: navier-stokes
mesh: { box: [[0, 1], [0, 1]], cells: 3 }
domain: x + 0.2*y - 0.7 - 0.2*t
physics: { viscosity: 1 }
exact: { u: [(1 + t)*y, (1 - t)*x], p: x - 2*y }
time: { scheme: bdf2, step: 0.1, end: 0.3 }
output: { every: 3 }
