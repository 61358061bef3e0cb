# The level set has the elements' order k, so a curved interface is off by h^(k + 1), and its normal by h^k.
# A straight one is off by h², but takes its curvature from the quadratic level set.
format: 1
title: Spurious currents round a heavy drop
seconds: 60
case: heavy-drop
vary:
  geometry:
    straight: { geometry.method: linear }
    quadratic: { element.order: 2 }
    cubic: { element.order: 3 }
converge: { levels: 3 }
plots:
  - { name: currents, kind: metrics, x: h, y: max.speed.max, log: xy, labels: { max.speed.max: greatest speed } }
expect:
  - { rate: max.speed.max, where: { geometry: straight }, min: 1.7 }
  - { rate: max.speed.max, where: { geometry: quadratic }, min: 1.7 }
  - { rate: max.speed.max, where: { geometry: cubic }, min: 2.7 }
