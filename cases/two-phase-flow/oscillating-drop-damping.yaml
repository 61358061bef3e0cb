# `undamped` is the amplitude times exp(gamma*t). If the damping is right to 1 %, its root mean square
# changes by less than 0.01*gamma*t.
format: 1
title: The damping of an oscillating drop
seconds: 160
case: oscillating-drop
set: { mesh.grade: { h: 0.05, width: 0.1 }, mesh.cells: 16, time.step: period/200 }
vary:
  window:
    early: { time.end: 1.5*period, statistics.window: [period/2, 1.5*period] }
    late: { time.end: 3.5*period, statistics.window: [2.5*period, 3.5*period] }
expect:
  - ratio: rms.undamped
    of: { window: late }
    to: { window: early }
    kind: exact
    value: 1
    tolerance: 0.01*gamma*2*period
