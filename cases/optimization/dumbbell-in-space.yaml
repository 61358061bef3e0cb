# An eighth of the dumbbell on tetrahedra: the start of its flow beside that about the axis, and its
# limit by L-BFGS, which needs far fewer solves than the flow's thousand.
format: 1
title: The dumbbell in three dimensions
source: "Gong, Li and Rao, Convergent evolving finite element approximations of boundary evolution under shape gradient flow, example 4.2"
seconds: 60
case: gradient-flow-dumbbell
set: { time.end: 0.5, output.every: 5 }
vary:
  run:
    axis: {}
    flow:
      mesh: { box: [[0, 0.6], [0, 1.2], [0, 0.6]], h: 0.1 }
      let.r2: x^2 + z^2
      let.copies: 8
    limit:
      mesh: { box: [[0, 0.6], [0, 1.2], [0, 0.6]], h: 0.1 }
      let.r2: x^2 + z^2
      let.copies: 8
      time: null
      optimize: { cost: J, shape: cut, tolerance: 1e-5 }
expect:
  - { ratio: volume, of: { run: flow }, to: { run: axis }, value: 1, tolerance: 0.01 }
  - { metric: volume, where: { run: limit }, kind: exact, value: 0.288*pi, tolerance: 0.03 }
