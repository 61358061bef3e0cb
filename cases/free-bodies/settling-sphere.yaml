# A nylon sphere sinks in silicone oil, from rest until it has all but reached the floor. The vessel of
# the experiment is 0.1 m square; this one is round, and has the same area.
format: 1
problem: navier-stokes
title: Sphere settling in a vessel
source: >-
  A. ten Cate, C. H. Nieuwstad, J. J. Derksen and H. E. A. Van den Akker, Particle imaging velocimetry
  experiments and lattice-Boltzmann simulations on a single sphere settling under gravity (2002)
seconds: 30
let:
  d: 0.015
  rho: 960
  mu: 0.058
  U: 0.128 # the speed in unbounded oil, by a correlation
  ratio: 0.955 # the measured peak over that
mesh:
  box: [[0, 0.1/sqrt(pi)], [0, 0.16]]
  h: 0.008
  axisymmetric: true
  grade: [{ h: d/10, where: x - 0.62*d }, { h: d/5, where: x - 1.2*d }]
bodies:
  sphere: { shape: "hypot(x, y) - d/2", position: [0, 0.1275], free: true, density: 1120 }
physics: { density: rho, viscosity: mu, gravity: [0, -9.81] }
boundary: { top: slip, box: no-slip }
time: { step: 0.001/U, end: 0.17/U }
statistics: { of: [sphere.velocity.y] }
expect:
  min.sphere.velocity.y: { published: -ratio*U, tolerance: 0.05 }
