# The cost of cables-on-meshes before it is optimised.
format: 1
title: Three cables on overlapping meshes, where they start
source: >-
  J. S. Dokken, S. W. Funke, A. Johansson and S. Schmidt, Shape optimization using the finite element
  method on multiple meshes with Nitsche coupling, SIAM J. Sci. Comput. 41 (2019), example 1
seconds: 3
case: cables-on-meshes
vary:
  optimize: [null]
expect:
  - { metric: J, published: 180.4, tolerance: 0.5/180.4 }
