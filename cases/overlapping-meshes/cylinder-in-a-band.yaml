# The steady flow of schaefer-turek-steady, with a fitted band of cells round the cylinder in place
# of a cut and graded mesh.
format: 1
problem: navier-stokes
title: Steady flow past a cylinder, on a band of its own
source: >-
  M. Schäfer and S. Turek, Benchmark computations of laminar flow around a cylinder (1996); values
  from the FeatFlow benchmark page for 2D-1, after G. Nabh (1998)
seconds: 3
let:
  U: 0.3 # the inflow's peak
  scale: 2/((2*U/3)^2*0.1) # from a force to its coefficient
mesh: { box: [[0, 2.2], [0, 0.41]], cells: [86, 16] }
regions:
  cylinder:
    mesh: { around: "hypot(x - 0.2, y - 0.2) - 0.05", width: 0.1, cells: [128, 12], growth: 8 }
  channel: {}
physics: { viscosity: 0.001 }
boundary:
  left: { dirichlet: [4*U*y*(0.41 - y)/0.41^2, 0] }
  right: outflow
  box: no-slip
  wall: no-slip
measure:
  drag: { integral: -scale*flux.x, over: wall }
  lift: { integral: -scale*flux.y, over: wall }
  pressureBefore: { value: p, at: [0.15, 0.2] }
  pressureBehind: { value: p, at: [0.25, 0.2] }
  pressureDrop: { value: pressureBefore - pressureBehind }
expect:
  drag: { published: 5.57953523384, tolerance: 1e-3 }
  lift: { published: 0.010618948146, tolerance: 2e-2 }
  pressureDrop: { published: 0.11752016697, tolerance: 2e-3 }
