format: 1
title: Edge cracks of three depths
seconds: 3
case: edge-crack
vary:
  let.a: [0.1, 0.3, 0.5]
  let.computed: [1.1892, 1.6599, 2.8246] # F by an independent computation, for this length of strip
paired: [let.a, let.computed]
expect:
  - { kind: published, metric: KI, value: F*sqrt(pi*a), tolerance: 0.01 }
  - { kind: property, metric: KI, value: computed*sqrt(pi*a), tolerance: 0.002 }
