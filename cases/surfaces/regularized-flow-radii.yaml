format: 1
title: The radius under regularized and plain mean curvature flow
seconds: 5
case: regularized-flow
vary:
  law:
    weakly regularized: { let.alpha: 0.1, let.expected: 0.623611 }
    plain: { let.alpha: 0, let.expected: 0.447214 }
expect:
  - { metric: radius, kind: exact, value: expected, tolerance: 5e-3 }
