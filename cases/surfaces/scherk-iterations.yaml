# The frozen metric needs no derivative of the metric, and converges linearly to the same surface.
format: 1
title: Scherk's surface by a frozen metric, and by Newton's method
seconds: 2
case: scherk
set: { mesh.cells: 16, solver.iterations: 100, report: [iterates], expect: null }
vary:
  let.A: [metric, previous(metric)]
tables:
  - { name: surfaces, columns: [area, height, iterates] }
expect:
  - { spread: height, along: let.A, max: 1 + 1e-6 }
