# Pironneau's body beside the best spheroid, which the same case finds if its one parameter is free.
# In unbounded flow that is 1.952 times as long as wide, and the body has 0.95426/0.95551 of its drag.
format: 1
title: The body of least drag, and the best spheroid
source: "O. Pironneau, On optimum profiles in Stokes flow, J. Fluid Mech. 59 (1973)"
seconds: 12
case: least-drag-body
vary:
  body:
    free: {}
    spheroid: { let.s: 1.7, optimize: { cost: force.y/(6*pi), parameters: [s] } }
expect:
  - { ratio: cost, of: { body: free }, to: { body: spheroid }, kind: exact, value: 0.95426/0.95551, tolerance: 1e-4 }
  - { metric: slenderness, where: { body: spheroid }, kind: exact, value: 1.952, tolerance: 5e-3 }
