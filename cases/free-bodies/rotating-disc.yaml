# The cylinder of Schäfer and Turek's test 2D-1, free to turn about its centre: test Rot2d-1 of the
# source. It takes the spin at which the fluid exerts no torque.
format: 1
problem: navier-stokes
title: Freely rotating disc in a channel
source: >-
  H. von Wahl, T. Richter, C. Lehrenfeld, J. Heiland and P. Minakowski, Numerical benchmarking of
  fluid-rigid body interactions (2019)
seconds: 4
let: { U: 0.2, D: 0.1 } # the mean inflow, and the diameter
mesh:
  box: [[0, 2.2], [0, 0.41]]
  cells: [43, 8]
  grade:
    - { h: 0.0033, width: 0.005 }
    - { h: 0.009, width: 0.15 }
bodies:
  disc: { shape: "hypot(x, y) - D/2", position: [0.2, 0.2], free: [angle] }
element: { order: 3 }
physics: { viscosity: 0.001 }
boundary:
  left: { dirichlet: [6*U*y*(0.41 - y)/0.41^2, 0] }
  right: outflow
  box: no-slip
measure:
  drag: { integral: -2*flux.x/(U^2*D), over: disc }
  lift: { integral: -2*flux.y/(U^2*D), over: disc }
expect:
  disc.spin: { published: 0.00126293*2*U/D, tolerance: 1e-3 }
  drag: { published: 5.579558, tolerance: 1e-4 }
  lift: { published: 0.0047141, tolerance: 1e-2 }
