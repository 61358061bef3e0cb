# The channel of schaefer-turek-steady with an inflow that swells to Reynolds number 100 and dies
# away: test 2D-3. Vortices are shed from about t = 4, so the lift needs a resolved wake.
format: 1
problem: navier-stokes
title: Unsteady flow past a cylinder in a channel
source: >-
  M. Schäfer and S. Turek, Benchmark computations of laminar flow around a cylinder (1996); values
  from V. John, Reference values for drag and lift of a two-dimensional time-dependent flow around a
  cylinder (2004)
seconds: 80
let:
  U: 1.5*sin(pi*t/8) # the inflow's peak
  scale: 2/0.1 # from a force to its coefficient, for the mean speed 1
mesh:
  box: [[0, 2.2], [0, 0.41]]
  cells: [32, 6]
  grade:
    - { h: 0.009, width: 0.005 }
    - { h: 0.025, where: "max(abs(x - 0.45) - 0.35, abs(y - 0.2) - 0.12)" }
domain: 0.05 - hypot(x - 0.2, y - 0.2)
element: { order: 3 }
physics: { viscosity: 0.001 }
boundary:
  left: { dirichlet: [4*U*y*(0.41 - y)/0.41^2, 0] }
  right: outflow
  box: { dirichlet: 0 }
  cut: { dirichlet: 0 }
time: { scheme: bdf3, step: 0.00625, end: 8 }
measure:
  drag: { integral: -scale*flux.x, over: cut }
  lift: { integral: -scale*flux.y, over: cut }
peaks: [drag, lift]
expect:
  peak.drag: { published: 2.950921575, tolerance: 0.005 }
  peak.drag.t: { published: 3.93625, tolerance: 0.005 }
  peak.lift: { published: 0.47795, tolerance: 0.03 }
  peak.lift.t: { published: 5.693, tolerance: 0.005 }
