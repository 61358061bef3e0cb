# The measured order of every time scheme on a moving domain. The solution is linear in space, so
# the mesh holds it exactly and the whole error is the scheme's. The diffusion is weak enough for
# the explicit schemes to be stable at these steps.
format: 1
title: Orders of the eight time schemes
source: >-
  X. Jin, Higher order stabilized time stepping in unfitted finite element method on moving
  domains, Master's thesis, Göttingen 2019, chapter 4
seconds: 20
case: traveling-circle
set:
  physics.diffusion: 0.01
  exact.u: sin(5*t + 1)*x + cos(3*t)*y + exp(t)
  boundary.cut: { neumann: exact }
  time.step: 1/32
vary:
  time.scheme:
    [bdf1, bdf2, bdf3, explicit-euler, trapezoidal, trapezoidal-averaged, trapezoidal-naive, midpoint]
converge: { levels: 4, in: time }
expect:
  # The naive rule integrates its two halves over different domains, which costs it an order.
  - rate: error.u.L2L2
    where: { time.scheme: [bdf1, explicit-euler, trapezoidal-naive] }
    value: 1
    tolerance: 0.1
  - rate: error.u.L2L2
    where: { time.scheme: [bdf2, trapezoidal, trapezoidal-averaged, midpoint] }
    value: 2
    tolerance: 0.05
  - { rate: error.u.L2L2, where: { time.scheme: bdf3 }, value: 3, tolerance: 0.04 }
tables:
  - { name: orders, columns: [steps, error.u.L2L2] }
plots:
  - kind: metrics
    name: orders
    x: size
    y: error.u.L2L2
    along: level
    slopes: [1, 2, 3]
