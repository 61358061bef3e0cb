# A cylinder of diameter 2 oscillates across a uniform stream: Example 2 of the source, with its
# ghost weights, which are stiff enough to shift the force; --set stabilization=null takes the
# default ones. The mesh is graded; --set mesh.h=0.1 gives the paper's uniform one.
format: 1
problem: navier-stokes
title: Cylinder oscillating across a stream
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Example 2
seconds: 60
let:
  f0: 0.2237                  # frequency
  yc: 0.5*cos(2*pi*f0*t)      # height of the centre
  nu: 0.01
  gammaV: 0.1                 # ghost-penalty parameters
  gammaP: 0.1
  gammaGd: 0 # grad-div parameter
mesh:
  box: [[-10, 10], [-5, 5]]
  h: 1.6
  grade: { h: 0.1, width: 0.3 }
domain: 1 - hypot(x + 5, y - yc)
physics: { viscosity: nu }
boundary:
  cut: { dirichlet: [0, "diff(yc, t)"] }
  left: { dirichlet: [1, 0] }
  top: slip
  bottom: slip
  right: outflow
initial: stokes
time: { scheme: bdf2, step: 0.014, end: 10 }
stabilization:
  convection: none
  gradDiv: gammaGd
  ghost:
    facets: swept
    velocity: gammaV*layers*(nu + 1/nu)
    pressure: gammaP/(nu + gammaGd)
measure:
  pressureDrag: { integral: 2/(2^3*f0^2)*p*n.y, over: cut }
oscillation: { of: pressureDrag, cutoff: 2, window: [1, 9] }
expect:
  # The source has no swept facets. The study cylinder-table-7 compares global ones with it.
  oscillation.max: { kind: regression, value: 0.0307, tolerance: 0.1 }
