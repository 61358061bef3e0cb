# A bubble of a thousandth of the liquid's density, with little tension, grows a skirt. The published
# codes agree on its shape only until about t = 1.75: the values are MooNMD's at t = 1.5.
format: 1
problem: two-phase-navier-stokes
title: A rising bubble, case 2, until t = 1.5
source: Hysing et al., "Quantitative benchmark computations of two-dimensional bubble dynamics" (2009)
seconds: 8
mesh: { box: [[0, 1], [0, 2]], cells: [16, 32] }
interface: hypot(x - 0.5, y - 0.5) - 0.25
physics:
  inside: { density: 1, viscosity: 0.1 }
  outside: { density: 1000, viscosity: 10 }
  gravity: [0, -0.98]
  surfaceTension: 1.96
boundary: { left: slip, right: slip, box: no-slip }
time: { step: 0.03, end: 1.5 }
peaks: [inside.velocity.y]
expect:
  circularity: { published: 0.7709, tolerance: 0.01 }
  inside.centroid.y: { published: 0.8007, tolerance: 0.01 }
  inside.velocity.y: { published: 0.2220, tolerance: 0.01 }
  peak.inside.velocity.y: { published: 0.2502, tolerance: 0.01 }
