# The amplitude of a cylinder on a spring, at two reduced velocities within the lock-in. It must lie
# within 5 % of the range of the two sources. At Ur = 6, cells 1.4 times as large give 2 % more, and a
# box of 36 by 30 another 1 %.
format: 1
title: Amplitudes of a cylinder on a spring
source: >-
  H. T. Ahn and Y. Kallinderis, Strongly coupled flow/structure interactions with a geometrically
  conservative ALE scheme on general hybrid meshes (2006); I. Borazjani, L. Ge and F. Sotiropoulos,
  Curvilinear immersed boundary method for simulating fluid structure interaction with complex 3D rigid
  bodies (2008)
seconds: 230
case: cylinder-on-a-spring
set: { let.size: 0.071, let.end: 34, time.step: 0.05 }
vary:
  let.Ur: [4, 6]
expect:
  - { metric: max.cylinder.y, where: { let.Ur: 4 }, kind: published, published: 0.562, min: 0.95*0.529, max: 1.05*0.562 }
  - { metric: max.cylinder.y, where: { let.Ur: 6 }, kind: published, published: 0.451, min: 0.95*0.435, max: 1.05*0.451 }
tables:
  - { columns: [max.cylinder.y, min.cylinder.y, frequency.cylinder.y] }
plots:
  - { kind: history, of: cylinder.y }
