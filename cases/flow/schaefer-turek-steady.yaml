# Steady flow past a cylinder in a channel at Reynolds number 20: test 2D-1 of the source. Drag and
# lift come from the discrete residual, which `flux` stands for in a measure.
format: 1
problem: navier-stokes
title: Steady flow past a cylinder in a channel
source: >-
  M. Schäfer and S. Turek, Benchmark computations of laminar flow around a cylinder (1996); values
  from the FeatFlow benchmark page for 2D-1, after G. Nabh (1998)
seconds: 3
let:
  U: 0.3 # the inflow's peak
  scale: 2/((2*U/3)^2*0.1) # from a force to its coefficient
mesh:
  box: [[0, 2.2], [0, 0.41]]
  cells: [43, 8]
  grade:
    - { h: 0.0033, width: 0.005 }
    - { h: 0.013, width: 0.1 }
domain: 0.05 - hypot(x - 0.2, y - 0.2)
element: { order: 3 }
physics: { viscosity: 0.001 }
boundary:
  left: { dirichlet: [4*U*y*(0.41 - y)/0.41^2, 0] }
  right: outflow
  box: { dirichlet: 0 }
  cut: { dirichlet: 0 }
measure:
  drag: { integral: -scale*flux.x, over: cut }
  lift: { integral: -scale*flux.y, over: cut }
  pressureBefore: { value: p, at: [0.15, 0.2] }
  pressureBehind: { value: p, at: [0.25, 0.2] }
  pressureDrop: { value: pressureBefore - pressureBehind }
expect:
  drag: { published: 5.57953523384, tolerance: 1e-4 }
  lift: { published: 0.010618948146, tolerance: 1e-2 }
  pressureDrop: { published: 0.11752016697, tolerance: 2e-3 }
