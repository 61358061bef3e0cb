# The step is in proportion to h. A growing front without surface tension is unstable, so that much finer meshes may show fingers.
format: 1
title: Orders of a Stefan front
seconds: 60
case: frank-disc
set: { expect: null }
vary:
  let.cells: [18, 36, 72]
converge: { along: let.cells }
expect:
  - { rate: front_error, min: 1.8 }
