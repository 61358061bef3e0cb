# At the phase 5 the amplitude is near a zero, so 1 % of it needs the frequency to 0.05 %. The solution is
# linear, and an amplitude of 0.01 lowers the frequency by more than that: so that run has a smaller one.
format: 1
title: A capillary wave over three periods
seconds: 130
case: capillary-wave
set: { time.step: 0.0125/omega }
vary:
  let.phase: [1, 3, 5, 10, 20]
  let.exact: [0.607383, -0.680950, -0.146520, -0.334625, 0.093239]
  let.a: [0.01, 0.01, 0.001, 0.01, 0.01]
paired: [let.phase, let.exact, let.a]
expect:
  - { metric: amplitude, kind: exact, value: exact, tolerance: 0.01 }
