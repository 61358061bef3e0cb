# Steady heat flow through the wall of a pipe, its insulation and its jacket. The layers' resistances
# log(outer/inner)/(2π k) add up, and within each the temperature is linear in log r.
format: 1
problem: poisson
title: Heat through three layers round a pipe
seconds: 1
let:
  r: hypot(x, y)
  steel: log(0.45/0.3)/(2*pi*15)
  wool: log(0.8/0.45)/(2*pi*0.04)
  jacket: log(1/0.8)/(2*pi*0.5)
  Q: (180 - 20)/(steel + wool + jacket)       # per length of pipe
mesh: { box: [[-1.1, 1.1], [-1.1, 1.1]], cells: 31 }
domain:
  intersect: [{ name: bore, levelset: 0.3 - r }, { name: air, levelset: r - 1 }]
regions:
  wall: { where: r - 0.45, physics: { diffusion: 15 }, exact: { u: 180 - Q*log(r/0.3)/(2*pi*15) } }
  insulation: { where: r - 0.8, physics: { diffusion: 0.04 }, exact: { u: 180 - Q*(steel + log(r/0.45)/(2*pi*0.04)) } }
  cover: { physics: { diffusion: 0.5 }, exact: { u: 20 - Q*log(r)/(2*pi*0.5) } }
physics: { source: 0, jump: { value: 0, flux: 0 } }
boundary:
  bore: { dirichlet: 180 }
  air: { dirichlet: 20 }
measure:
  loss: { integral: -flux, over: air }
  crossing: { integral: -flux, over: [insulation, cover] }
expect:
  loss: { kind: exact, value: Q, tolerance: 1e-4 }
  crossing: { kind: exact, value: Q, tolerance: 1e-4 }
