format: 1
title: A rising bubble, case 1, with six cells across it
seconds: 8
case: rising-bubble
set: { mesh.cells: [12, 24], time.step: 0.04 }
expect:
  - { metric: min.circularity, published: 0.9013, tolerance: 0.01 }
  - { metric: max.inside.velocity.y, published: 0.2417, tolerance: 0.01 }
  - { metric: inside.centroid.y, published: 1.0813, tolerance: 0.01 }
