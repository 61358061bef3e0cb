problem: coupled-heat
mesh: { box: [[0, 1], [0, 1]], cells: 6 }
domain: 0.22 - hypot(x - 0.45, y - 0.55)
element: { order: 1 }
physics: { gravity: [0, -1] }
boundary: { box: { dirichlet: [0, 0] } }
time: { scheme: bdf2, step: 0.05, end: 0.15 }
