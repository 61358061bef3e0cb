# Linear elements, with the step in proportion to h.
format: 1
title: Orders on a harmonically evolving domain
seconds: 130
case: harmonic-domain
set: { element.order: 1 }
vary:
  let.size: [1/8, 1/16, 1/32]
converge: { along: let.size }
expect:
  - { rate: area_error, min: 1.8 }
  - { rate: error.w.L2L2, min: 1.8 }
  - { rate: error.w.L2H1, min: 0.9 }
