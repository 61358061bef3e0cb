# A body of area 0.047 in the middle of a channel, shaped for the least dissipation. The circle has 21.52.
# Penalties keep its area and its centroid, as in the paper. The best ellipse has 17.747.
format: 1
problem: stokes
title: The body of least dissipation in a channel
source: "Dokken, Funke, Johansson and Schmidt, SIAM J. Sci. Comput. 41 (2019), section 5.2"
seconds: 10
mesh: { box: [[0, 1], [0, 1]], h: 1/12, grade: { h: 1/48, where: "hypot((x - 0.5)/0.27, (y - 0.5)/0.14) - 1" } }
domain: sqrt(0.047/pi) - hypot(x - 0.5, y - 0.5)
boundary: { cut: no-slip, right: outflow, box: { dirichlet: [1, 0] } }
measure:
  dissipation: { integral: "inner(grad(u), grad(u))" }
  area: { integral: -x*n.x, over: cut }
  cx: { integral: -(x - 0.5)^2/2*n.x, over: cut }
  cy: { integral: -(y - 0.5)^2/2*n.y, over: cut }
  J: { value: dissipation + 2e5*((area - 0.047)^2 + (cx^2 + cy^2)/area^2) }
optimize: { cost: J, shape: cut }
expect:
  J: { kind: property, published: 18.16, min: 17.6, max: 17.747, reason: the paper stops after 24 steps of steepest descent }
  area: { kind: published, value: 0.047, tolerance: 0.025 }
