# Half of a crack along a circular arc in a wide plate, under the stresses S1 along its chord and S2 across it.
# The box takes Muskhelishvili's displacement. A complex number a + ib is written as the matrix [[a, -b], [b, a]].
format: 1
problem: elasticity
title: A crack along a circular arc
source: >-
  Rangarajan, Chiaramonte, Hunsweck, Shen and Lew, "Simulating curvilinear crack propagation in two dimensions
  with universal meshes" (2014), first example
seconds: 2
let:
  R: 2
  start: pi/4
  S1: 1
  S2: 1
  nu: 0.3
  theta: crackLength/R
  c: cos(theta)
  s2: sin(theta/2)^2
  G: (S1 + S2)/4
  H: (S1 - S2)/2
  A: (2*G + H*s2*(1 - s2))/(1 + s2)
  D: 2*G - A
  i: "[[0, -1], [1, 0]]"
  w: (x*I + y*i)/R
  over: transpose(w)/det(w)
  # X is the root of (w - exp(i theta))(w - exp(-i theta)) that jumps on the crack alone.
  near: w - c*I - sin(theta)*i
  far: w - c*I + sin(theta)*i
  ratio: (c*I - sin(theta)*i)*near*transpose(far)*[1, 0]
  phase: (theta + atan2(ratio.y, ratio.x))/2
  X: (det(near)/det(far))^0.25*far*(cos(phase)*I + sin(phase)*i)
  f: ((A*I - H*over)*X + D*w - H*over)/2
  slope: ((A*(w - c*I) + H*(I - c*w)*over*over)*transpose(X)/det(X) + D*I + H*over*over)/2
  mirrored: transpose((H*w - A*I)*X*over - D*over + H*w)/2
  displacement: R*(1 + nu)*((3 - 4*nu)*f - mirrored - (w - transpose(over))*transpose(slope))*[1, 0]
mesh: { box: [[-1, 3], [0, 4]], h: 0.25 }
physics: { young: 1, poisson: nu }
crack:
  path:
    - R*[1, 0]
    - R*[cos(start/6), sin(start/6)]
    - R*[cos(2*start/6), sin(2*start/6)]
    - R*[cos(3*start/6), sin(3*start/6)]
    - R*[cos(4*start/6), sin(4*start/6)]
    - R*[cos(5*start/6), sin(5*start/6)]
    - R*[cos(11*start/12), sin(11*start/12)]
    - R*[cos(start), sin(start)]
  h: 0.02
boundary: { box: { dirichlet: displacement } }
expect:
  KI: { kind: exact, value: 1.69861, tolerance: 0.001/1.69861 }
  KII: { kind: exact, value: 0.70359, tolerance: 0.001/0.70359 }
