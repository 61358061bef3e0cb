# Creeping flow through a square array of cylinders, which fill a tenth of the plane. A uniform force
# stands for the mean pressure gradient. The cylinder lies across both seams, which changes nothing.
format: 1
problem: stokes
title: A periodic array of cylinders
source: >-
  A. S. Sangani and A. Acrivos, Slow flow past periodic arrays of cylinders with application to heat
  transfer (1982)
seconds: 1
let: { share: 0.1 }
mesh: { box: [[0, 1], [0, 1]], cells: 32, periodic: [x, y] }
bodies:
  rod: { shape: "hypot(x, y) - sqrt(share/pi)", position: [0.07, 0.96] }
physics: { force: [1, 0] }
measure:
  U: { integral: u.x } # the mean over the whole cell
  resistance: { value: 1/U } # the force on a cylinder, with the gradient's, over viscosity times U
expect:
  resistance: { published: 24.83, tolerance: 5e-4 }
  rod.force.x: { kind: exact, value: 1 - share, tolerance: 1e-8 }
