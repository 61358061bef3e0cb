# Finds an off-centre ball in a cube, from a smaller one in the middle. The potential is that of a
# point charge at the ball's centre, less its value on the ball.
format: 1
problem: bernoulli
title: "Shape identification: an off-centre ball in 3D"
seconds: 7
let:
  r: hypot(x - 0.58, y - 0.45, z - 0.54)
  potential: 1 - 0.25/r
mesh: { box: [[0, 1], [0, 1], [0, 1]], cells: 16 }
element: { order: 1 }
domain: 0.17 - hypot(x - 0.5, y - 0.5, z - 0.5)
truth: 0.25 - r
data:
  dirichlet: potential
  neumann: dot(grad(potential), n)
expect:
  iterations: { kind: regression, max: 10 }
  holes: { kind: exact, value: 1, tolerance: 0 }
  distance: { kind: regression, max: 0.025 }
