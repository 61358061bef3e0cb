# The flow of the ellipse at other times, and with the other derivative. On a disc of radius R it has a
# closed form in Bessel functions, which gives the derivative at R = 0.8 and the radius at t = 2.
format: 1
title: A shape gradient flow against the exact one
source: "Gong, Li and Rao, Convergent evolving finite element approximations of boundary evolution under shape gradient flow, example 4.1"
seconds: 70
case: gradient-flow
vary:
  run:
    t1: { time.end: 1, let.J0: 0.206478, let.area: 1.328866, let.rate: 1.18964e-2 }
    t2: { time.end: 2, let.J0: 0.18669, let.area: 1.547444, let.rate: 2.98655e-2, optimize.derivative: boundary }
    t30: { time: { step: 1/4, end: 30 }, let.area: 3.14161 }
    disc: { time.end: 2, domain: "hypot(x, y) - 0.8", let.area: pi*0.963748^2 }
    derivative:
      let.R: 0.8
      domain: hypot(x, y) - R
      time: null
      optimize: { cost: J, parameters: [R], check: true }
expect:
  - { metric: volume, where: { run: [t1, t2, t30, disc] }, kind: exact, value: area, tolerance: 2e-3 }
  - { metric: J, where: { run: [t1, t2] }, kind: exact, value: J0, tolerance: 2e-3 }
  - { metric: slope, where: { run: [t1, t2] }, kind: exact, value: -rate, tolerance: 2e-3 }
  - { metric: a, where: { run: t30 }, kind: exact, value: 1.0025, tolerance: 2e-3 }
  - { metric: b, where: { run: t30 }, kind: exact, value: 1.0001, tolerance: 2e-3 }
  - { metric: gradient.R, where: { run: derivative }, kind: exact, value: -0.75630641, tolerance: 1e-6 }
