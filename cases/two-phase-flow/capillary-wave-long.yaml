# At the phases 5 and 20 the amplitude is near a zero, so these need the frequency to 0.05 %.
format: 1
title: A capillary wave over three periods
seconds: 90
case: capillary-wave
set: { time.step: 0.0125/omega }
vary:
  let.phase: [1, 3, 5, 10, 20]
  let.exact: [0.607383, -0.680950, -0.146520, -0.334625, 0.093239]
paired: [let.phase, let.exact]
expect:
  - { metric: amplitude, kind: exact, value: exact, tolerance: 0.01 }
