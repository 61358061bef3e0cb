problem: bernoulli
mesh: { box: [[0, 1], [0, 1]], cells: 12 }
element: { order: 1 }
let: { r: "hypot(x - 0.5, y - 0.5)" }
domain: 0.15 - r
physics: { source: -4/r }
data: { dirichlet: 4*r - 1, neumann: "dot(grad(4*r), n)" }
optimize: { method: gradient, iterations: 3 }
