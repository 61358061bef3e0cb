# A nylon sphere sinks in silicone oil, from rest until it lands on the floor. The vessel of
# the experiment is 0.1 m square; this one is round, and has the same area. This is a quick, coarse
# run in the thinnest of the four oils: the study settling-spheres has them all, on a finer mesh.
format: 1
problem: navier-stokes
title: Sphere settling in a vessel
source: >-
  A. ten Cate, C. H. Nieuwstad, J. J. Derksen and H. E. A. Van den Akker, Particle imaging velocimetry
  experiments and lattice-Boltzmann simulations on a single sphere settling under gravity (2002)
seconds: 10
let:
  size: d/6
  d: 0.015
  rho: 960
  mu: 0.058
  U: 0.128 # the speed in unbounded oil, by a correlation
  ratio: 0.955 # the measured peak over that
mesh:
  box: [[0, 0.1/sqrt(pi)], [0, 0.16]]
  h: 0.008
  axisymmetric: true
  grade: [{ h: size, where: x - 0.62*d }, { h: 2*size, where: x - 1.2*d }]
bodies:
  sphere: { shape: "hypot(x, y) - d/2", position: [0, 0.1275], free: true, density: 1120 }
physics: { density: rho, viscosity: mu, gravity: [0, -9.81] }
boundary: { top: slip, box: no-slip }
time: { step: 2*size/3/U, end: 0.16/U }
statistics: { of: [sphere.velocity.y] }
expect:
  min.sphere.velocity.y: { published: -ratio*U, tolerance: 0.05 }
