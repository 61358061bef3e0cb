# A disc goes out and back, and carries a substance that diffuses within it but cannot leave.
# The study traveling-circle-orders refines this case; time-schemes compares all eight schemes.
format: 1
problem: transport
title: Diffusion in a traveling circle
source: >-
  X. Jin, Higher order stabilized time stepping in unfitted finite element method on moving
  domains, Master's thesis, Göttingen 2019, section 6.2
seconds: 1
let:
  xc: sin(2*pi*t)/pi # the centre
  r: hypot(x - xc, y)
mesh:
  box: [[-1.2, 1.2], [-1, 1]]
  h: 0.2
domain: r - 0.5
element: { order: 1 }
physics:
  diffusion: 1
  velocity: ["diff(xc, t)", 0]
boundary:
  cut: { neumann: 0 }
exact: { u: cos(pi*r)^2 } # gives the source and the initial value
time: { scheme: bdf2, step: 1/16, end: 0.5 }
stabilization:
  # The source gives no weight. With no Nitsche terms to hold, a tenth of the default is enough.
  ghost: { facets: band, weight: 0.1*layers }
  convection: none
measure:
  amount: { integral: u }
expect:
  error.u.L2L2:
    kind: regression
    value: 0.0419
    tolerance: 0.02
    published: 0.014
    reason: this is the error in space, on right triangles with edges of up to 1.4 h; the source's mesh is another
  amount: { kind: exact, value: pi/8 - 1/(2*pi), tolerance: 0.03 }
