# The cost of ellipses-on-meshes before it is optimised.
format: 1
title: Nine ellipses on overlapping meshes, where they start
source: >-
  J. S. Dokken, S. W. Funke, A. Johansson and S. Schmidt, Shape optimization using the finite element
  method on multiple meshes with Nitsche coupling, SIAM J. Sci. Comput. 41 (2019), example 3
seconds: 5
case: ellipses-on-meshes
vary:
  optimize: [null]
expect:
  - { metric: J, published: 5.85, tolerance: 0.03/5.85 }
