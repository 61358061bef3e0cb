# After t = 2 the skirt is thinner than a cell, and the run warns of that. At t = 3 the three published
# codes have the centroid at 1.1249, 1.1376 and 1.1380.
format: 1
title: A rising bubble, case 2, to its end
seconds: 90
case: skirted-bubble
set: { mesh.cells: [24, 48], time.step: 0.02 }
vary:
  time.end: [1.5, 3]
expect:
  - { metric: circularity, where: { time.end: 1.5 }, published: 0.7709, tolerance: 0.01 }
  - { metric: inside.centroid.y, where: { time.end: 1.5 }, published: 0.8007, tolerance: 0.01 }
  - { metric: inside.velocity.y, where: { time.end: 1.5 }, published: 0.2220, tolerance: 0.01 }
  - { metric: inside.centroid.y, where: { time.end: 3 }, published: 1.1376, tolerance: 0.012 }
