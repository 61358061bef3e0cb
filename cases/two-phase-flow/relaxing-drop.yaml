# An elliptic drop that surface tension pulls into a circle. Nothing corrects the volume, so the
# final radius tests the transport of the level set as well as the force.
format: 1
problem: two-phase-stokes
title: An elliptic drop relaxes to a circle
seconds: 20
let:
  a: 0.625                    # the half axes
  b: 0.4
  R: sqrt(a*b)                # of the circle of equal area
mesh:
  box: [[-1, 1], [-1, 1]]
  cells: [20, 20]
interface: (x/a)^2 + (y/b)^2 - 1
physics:
  inside: { viscosity: 1 }
  outside: { viscosity: 1 }
  surfaceTension: 1
boundary:
  box: slip
time: { step: 0.0625, end: 7.5 }
measure:
  # The mean distance from that circle, over its radius.
  miss: { integral: "abs(hypot(x, y)/R - 1)/(2*pi*R)", over: interface }
expect:
  inside.volume: { kind: exact, value: pi*a*b, tolerance: 0.005 }
  interface.length: { kind: exact, value: 2*pi*R, tolerance: 0.005 }
  miss: { kind: exact, max: 0.005 }
  isoperimetricRatio.rise: { kind: property, max: 1e-5 }
