# The three cables at their start, and one alone: in the middle it has a closed form in Bessel functions.
format: 1
title: The heat of cables, and its derivative
source: "Dokken, Funke, Johansson and Schmidt, SIAM J. Sci. Comput. 41 (2019), section 5.1"
seconds: 10
case: three-cables
set: { optimize: { cost: J, parameters: [y1], check: true } }
vary:
  cables:
    three: { let.J0: 180.42 }
    centred: { let.y1: 0, let.d: "hypot(x, y - y1)", let.J0: 84.61433 }
    raised: { let.y1: 0.4, let.d: "hypot(x, y - y1)", let.J0: 82.42 }
expect:
  - { metric: J, kind: exact, value: J0, tolerance: 5e-4 }
  - { metric: gradient.y1, where: { cables: raised }, kind: exact, value: -10.9, tolerance: 0.01 }
  - { metric: taylor.order, where: { cables: [three, raised] }, kind: rate, min: 1.8 }
