# A vortex inside a disc that slides through the mesh: Example 1 of the source, which prints x for
# x − t in the second component; that is not divergence-free. The ghost weights are scaled by the
# flow's speed; --set stabilization=null takes the default ones.
# The paper's own give ten times the error on this mesh:
#   --set "stabilization.ghost={ facets: swept, velocity: 0.1*layers*(nu + 1/nu), pressure: 0.1/nu }"
format: 1
problem: navier-stokes
title: A vortex in a moving disc, with a known solution
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Example 1
seconds: 2
let:
  xc: t # the centre
  r2: (x - xc)^2 + y^2
  nu: 0.01
mesh:
  box: [[-1, 2], [-1, 1]]
  h: 0.2
domain: r2 - 0.5
physics: { viscosity: nu }
exact:
  u: [2*pi*y*cos(pi*r2), -2*pi*(x - xc)*cos(pi*r2)]
  p: sin(pi*r2) - 2/pi
time: { scheme: bdf2, step: 0.1, end: 1 }
stabilization:
  convection: none
  ghost:
    facets: swept
    velocity: 0.1*layers*(nu + referenceSpeed*h*(1 + extrapolation))
    pressure: 0.1/(nu + referenceSpeed*h)
expect:
  error.u.L2L2: { kind: regression, value: 0.120, tolerance: 0.05 }
  error.u.L2H1: { kind: regression, value: 1.39, tolerance: 0.05 }
  error.p.L2L2: { kind: regression, value: 0.149, tolerance: 0.05 }
