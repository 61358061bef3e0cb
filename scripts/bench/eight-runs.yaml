# Eight runs of the same cost, for the benchmark of the worker pool.
case: oscillating-cylinder
set: { time.end: 2.8, oscillation: null }
vary:
  let.f0: [0.2231, 0.2232, 0.2233, 0.2234, 0.2235, 0.2236, 0.2237, 0.2238]
