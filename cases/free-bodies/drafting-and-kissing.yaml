# A quick version of drafting-kissing-tumbling: six cells across a disc, until the two have touched.
# It shows the drafting and the repulsion, with depths that are some percent short.
format: 1
title: Drafting and kissing, on a coarse mesh
source: >-
  M. Uhlmann, An immersed boundary method with direct forcing for the simulation of particulate flows
  (2005)
seconds: 12
case: drafting-kissing-tumbling
set:
  mesh.h: 0.25
  mesh.grade: { h: 0.045, where: "max(abs(x) - 0.14, abs(y + 2.4) - 1.5)" }
  time: { step: 0.004, end: 0.212 }
expect:
  - { metric: min.leading.y, published: -2.99, tolerance: 0.1 }
  - { metric: min.trailing.y, published: -2.68, tolerance: 0.1 }
  - { metric: leading.repulsion, kind: property, min: 1 }
