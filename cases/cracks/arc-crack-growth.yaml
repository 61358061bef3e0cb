# The paper's first example. The loads follow the crack's length so that K_I = 1 and K_II = 0 on the circle, which
# the crack must therefore follow. The paper's load factor C is 1/KI. It finds the order 1 for the path, and 0.9 for C.
format: 1
title: A crack that grows along a circle
source: >-
  Rangarajan, Chiaramonte, Hunsweck, Shen and Lew, "Simulating curvilinear crack propagation in two dimensions
  with universal meshes" (2014), first example
seconds: 140
case: arc-crack
set:
  let.start: pi/8
  let.sum: 15 + 20*c - 3*cos(2*theta)
  let.S1: sum/(16*cos(theta/2)*sqrt(pi*R*sin(theta)))
  let.S2: S1*(1 - 16/sum)
  crack.h: 0.085/2^halvings
  crack.grow: { length: 0.17/2^halvings, steps: 15*2^halvings }
  measure.drift: { value: abs(norm(crackTip) - R), at: [0, 0.5] }
  statistics.of: [drift, KI]
vary:
  let.halvings: [0, 1, 2, 3]
expect:
  - { kind: exact, metric: max.drift, where: { let.halvings: 3 }, max: 0.02 }
  - { kind: exact, metric: max.KI, where: { let.halvings: 3 }, max: 1/0.97 }
  - { kind: exact, metric: min.KI, where: { let.halvings: 3 }, min: 1/1.03 }
  - { kind: rate, ratio: max.drift, of: { let.halvings: 3 }, to: { let.halvings: 0 }, max: 8^-0.8 }
  - kind: rate
    ratio: max(1/min.KI - 1, 1 - 1/max.KI)
    of: { let.halvings: 3 }
    to: { let.halvings: 0 }
    max: 8^-0.8
