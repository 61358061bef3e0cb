# The channel of schaefer-turek-steady at Reynolds number 100, where vortices are shed for good:
# test 2D-2. The cylinder spins for the first instants, which brings the periodic state sooner.
format: 1
problem: navier-stokes
title: Periodic flow past a cylinder in a channel
source: >-
  M. Schäfer and S. Turek, Benchmark computations of laminar flow around a cylinder (1996); values
  from the finest run of FeatFlow's DFG benchmark 2D-2
seconds: 200
let:
  U: 1.5 # the inflow's peak
  D: 0.1
  scale: 2/D # from a force to its coefficient, for the mean speed 1
  spin: if(t < 0.3, 14*sin(2*pi*t/0.3), 0)
mesh:
  box: [[0, 2.2], [0, 0.41]]
  cells: [32, 6]
  grade:
    - { h: 0.009, width: 0.005 }
    - { h: 0.025, where: "max(abs(x - 0.45) - 0.35, abs(y - 0.2) - 0.12)" }
domain: D/2 - hypot(x - 0.2, y - 0.2)
element: { order: 4 }
physics: { viscosity: 0.001 }
boundary:
  left: { dirichlet: [4*U*y*(0.41 - y)/0.41^2, 0] }
  right: outflow
  box: { dirichlet: 0 }
  cut: { dirichlet: "spin*[0.2 - y, x - 0.2]" }
initial: stokes
time: { scheme: bdf3, step: 0.005, end: 4.3 }
measure:
  drag: { integral: -scale*flux.x, over: cut }
  lift: { integral: -scale*flux.y, over: cut }
statistics: { of: [drag, lift], window: [3.5, 4.3] }
expect:
  max.drag: { published: 3.2274, tolerance: 0.01 }
  max.lift: { published: 0.9866, tolerance: 0.01 }
  # The Strouhal number is this frequency times D, over the mean speed.
  frequency.lift: { published: 0.30185/D, tolerance: 0.01 }
