# A rod goes round in a porous bed. Run it with: node examples/brinkman.js run examples/stirred-bed.yaml
problem: brinkman
title: A rod that stirs a porous bed
let:
  centre: 0.3*[cos(t), sin(t)]
mesh: { box: [[-1, 1], [-1, 1]], cells: 24 }
domain: 0.25 - norm([x, y] - centre)
physics: { viscosity: 0.5, permeability: 0.05 }
boundary:
  cut: { dirichlet: "diff(centre, t)" }
  box: { dirichlet: 0 }
time: { step: 0.05, end: 1.5 }
