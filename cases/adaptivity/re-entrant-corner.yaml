# Three quarters of a disc, whose corner lies anywhere in a cell. The solution is (r^(2/3) − r²) cos(2θ/3), with θ
# from the bisector, and J = 3/8. On uniform meshes its error falls as N^(−2/3) with the unknowns N, at any order.
format: 1
problem: poisson
title: Refinement at a re-entrant corner that is cut
seconds: 2
let: { theta: "atan2(x + y, y - x)" }
mesh: { box: [[-1.13, 1.21], [-1.17, 1.09]], cells: 8 }
domain: { intersect: ["hypot(x, y) - 1", "min(x, -y)"] }
physics: { source: 32/9*cos(2/3*theta) }
boundary: { cut: { dirichlet: 0 } }
measure: { J: { integral: u } }
adapt: { goal: J, tolerance: 1e-5 }
expect:
  J: { kind: exact, value: 3/8, tolerance: 1e-5/(3/8) }
  estimate: { kind: property, max: 1e-5 }
