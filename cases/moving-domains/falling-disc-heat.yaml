# A disc of unit mass falls from rest. Round it a vector u obeys the heat equation, equals the
# disc's velocity on the disc, and brakes it by its flux. For Nitsche's method, add
#   --set stabilization.impose=nitsche
format: 1
problem: coupled-heat
title: A disc that falls through a heat-conducting medium
source: >-
  H. von Wahl and T. Richter, Error analysis for a parabolic PDE model problem on a coupled moving
  domain in a fully Eulerian framework, section 5; values from the authors' data,
  doi:10.5281/zenodo.6505243
seconds: 6
mesh:
  box: [[0, 1], [0, 1]]
  h: 0.05
domain: 0.1 - hypot(x - 0.5, y - 0.8) # at the start; the body is where this is positive
physics: { gravity: [0, -1] }
boundary:
  box: { dirichlet: [0, 0] }
time: { scheme: bdf2, step: 1/50, end: 1.5 }
stabilization:
  impose: multiplier-normal
  ghost: { facets: swept, weight: 0.1*layers }
expect:
  # The authors' reference, from a fitted mesh.
  body.y: { published: 0.502908769, tolerance: 5e-4 }
  body.velocity.y: { published: -0.260916271, tolerance: 1e-3 }
  body.x: { kind: exact, value: 0.5, tolerance: 1e-9 } # by symmetry
