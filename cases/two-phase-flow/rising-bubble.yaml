# A bubble rises from rest and flattens into an ellipse. The published values are those of the code
# TP2D. FreeLIFE and MooNMD lie within 0.2 % of them.
format: 1
problem: two-phase-navier-stokes
title: A rising bubble, case 1
source: Hysing et al., "Quantitative benchmark computations of two-dimensional bubble dynamics" (2009)
seconds: 60
mesh: { box: [[0, 1], [0, 2]], cells: [24, 48] }
interface: hypot(x - 0.5, y - 0.5) - 0.25
physics:
  inside: { density: 100, viscosity: 1 }
  outside: { density: 1000, viscosity: 10 }
  gravity: [0, -0.98]
  surfaceTension: 24.5
boundary: { left: slip, right: slip, box: no-slip }
time: { step: 0.02, end: 3 }
statistics: { of: [circularity, inside.velocity.y, inside.volume.drift] }
expect:
  min.circularity: { published: 0.9013, tolerance: 0.003 }
  max.inside.velocity.y: { published: 0.2417, tolerance: 0.003 }
  inside.centroid.y: { published: 1.0813, tolerance: 0.003 }
  min.inside.volume.drift: { kind: exact, min: -5e-4 }
  max.inside.volume.drift: { kind: exact, max: 5e-4 }
