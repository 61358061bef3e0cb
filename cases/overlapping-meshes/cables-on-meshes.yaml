# Three cables that carry a current are placed in a sheath so that it stays cool. Each has a round mesh
# of its own, in which its metal and its insulation are cut, and which moves with it. They end as an
# equilateral triangle, as far out as they may go. The materials are those of the authors' scripts.
format: 1
problem: poisson
title: Three cables find their places, each on a mesh of its own
source: >-
  J. S. Dokken, S. W. Funke, A. Johansson and S. Schmidt, Shape optimization using the finite element
  method on multiple meshes with Nitsche coupling, SIAM J. Sci. Comput. 41 (2019), example 1
seconds: 60
let:
  y1: 0.45
  a: [0, y1]
  b: [-0.4, -0.15]
  c: [0.2, -0.4]
mesh: { box: [[-1.25, 1.25], [-1.25, 1.25]], h: 0.1 }
domain: hypot(x, y) - 1.2
regions:
  metalA: { where: "norm([x, y] - a) - 0.2", physics: &metal { diffusion: 205, source: 10 } }
  coatA: { where: "norm([x, y] - a) - 0.255", physics: &coat { diffusion: 0.03 } }
  haloA: { mesh: { file: cable.msh, translate: a } }
  metalB: { where: "norm([x, y] - b) - 0.2", physics: *metal }
  coatB: { where: "norm([x, y] - b) - 0.255", physics: *coat }
  haloB: { mesh: { file: cable.msh, translate: b } }
  metalC: { where: "norm([x, y] - c) - 0.2", physics: *metal }
  coatC: { where: "norm([x, y] - c) - 0.255", physics: *coat }
  haloC: { mesh: { file: cable.msh, translate: c } }
  fill: {}
physics: { diffusion: 0.33, reaction: -0.01 }
boundary: { cut: { robin: { coefficient: 1, value: 3.2 } } }
measure:
  J: { integral: abs(u)^3/3 }
  reach: { value: "max(abs(y1), norm(b), norm(c))" }
  gap: { value: "min(norm(b - c), norm(b - a), norm(c - a))" }
  angleA: { value: "180/pi*acos(dot(b - a, c - a)/(norm(b - a)*norm(c - a)))" }
  angleB: { value: "180/pi*acos(dot(a - b, c - b)/(norm(a - b)*norm(c - b)))" }
  nearest: { value: "min(abs(y1), norm(b), norm(c))" }
optimize:
  cost: J
  parameters: [y1, b, c]
  constraints: { reach: { max: 0.85 }, gap: { min: 0.625 } }
  stationarity: 1e-3
expect:
  J: { published: 135.4, tolerance: 0.4/135.4 }
  nearest: { published: 0.85, tolerance: 1e-3 }
  angleA: { published: 60, tolerance: 0.5/60 }
  angleB: { published: 60, tolerance: 0.5/60 }
