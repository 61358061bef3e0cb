# The square's corners are refined at the start, and coarsened again once the descent has rounded them off.
format: 1
title: The mesh follows the descent
source: "Morin, Nochetto, Pauletti and Verani, AFEM for shape optimization (2011), section 5"
seconds: 10
case: notched-square
vary:
  optimize.iterations: [0, 8]
expect:
  - { metric: estimate/tolerance, kind: property, max: 1 }
  - { metric: atCorner, where: { optimize.iterations: 0 }, kind: property, max: 1/8 }
  - { ratio: atCorner, of: { optimize.iterations: 8 }, to: { optimize.iterations: 0 }, min: 1.4 }
