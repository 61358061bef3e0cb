# The amount of u after one step and after twenty.
format: 1
title: A harmonically evolving domain keeps its amount
seconds: 3
case: harmonic-domain
set: { let.size: 1/4, expect: null }
vary:
  time.end: [0.05, 1]
expect:
  - { spread: mass, along: time.end, max: 1 + 1e-10 }
