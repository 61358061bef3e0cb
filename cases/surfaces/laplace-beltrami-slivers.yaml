# The sphere passes ever closer to six vertices of the mesh. The penalty on the normal derivative keeps the matrix sound.
format: 1
title: The condition number of trace elements does not depend on the cut
seconds: 4
case: laplace-beltrami-sphere
set:
  mesh: { box: [[-1.5, 1.5], [-1.5, 1.5], [-1.5, 1.5]], cells: 6 }
  domain: hypot(x, y, z) - 1 - gap
  report: [conditionNumber]
  measure: null
  expect: null
vary:
  let.gap: [0.1, 1e-2, 1e-5, 1e-10]
expect:
  - { spread: conditionNumber, along: let.gap, max: 5 }
