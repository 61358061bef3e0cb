# The body of least drag at a given area, from a notched square, on a mesh that each step refines only as far as it
# needs. The upper half is solved. The walls move with the flow, so at the optimum the shear on the body is the same
# everywhere. That takes tips of the angle 2π − β with tan β = β, which is 102.5°.
format: 1
problem: stokes
title: From a notched square to the body of least drag
source: "Morin, Nochetto, Pauletti and Verani, AFEM for shape optimization (2011), section 5"
seconds: 60
let: { shear: "inner(sym(grad(u)), sym(grad(u)))" }
mesh: { box: [[-3, 3], [0, 2]], h: 1/4 }
domain: { not: { polygon: [[-0.55, -1], [0.55, -1], [0.55, 0.6], [0, 0.35], [-0.55, 0.6]] } }
boundary: { cut: no-slip, bottom: slip, box: { dirichlet: [1, 0] } }
measure:
  area: { integral: 1 }
  atCorner: { value: h, at: [0.56, 0.61] }
  rise: { integral: "if(y < 0.02, abs(n.x), 0)", over: cut }
  run: { integral: "if(y < 0.02, abs(n.y), 0)", over: cut }
  tipAngle: { value: "360/pi*atan2(rise, run)" }
  most: { max: "if(y > 0.1, shear, 0)", over: cut }
  minusLeast: { max: "if(y > 0.1, -shear, -1e9)", over: cut }
  shearSpread: { value: (most + minusLeast)/(most - minusLeast) }
  # Across any direction a convex body rises once and falls once, so its ups and downs add up to twice its top.
  upsAndDowns: { integral: "abs(n.x) + abs(n.x - 0.3*n.y) + abs(n.x + 0.3*n.y)", over: cut }
  top: { max: y, over: cut }
  leftTop: { max: y - 0.3*x, over: cut }
  rightTop: { max: y + 0.3*x, over: cut }
  dents: { value: upsAndDowns - 2*(top + leftTop + rightTop) }
optimize: { cost: force.x, shape: cut, constraints: { area: { value: 12 - 1.1*0.475 } } }
adapt: {}
expect:
  area: { kind: exact, value: 12 - 1.1*0.475, tolerance: 1e-6 }
  tipAngle: { kind: exact, value: 102.5, tolerance: 0.09 }
  shearSpread: { kind: property, max: 0.1 }
  dents: { kind: property, max: 1e-3 }
