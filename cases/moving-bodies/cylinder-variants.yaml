# Most of the cost is in the runs with the smallest step. The mesh is graded;
# --set mesh.h=0.1 gives the source's uniform one.
format: 1
title: Drag noise with other schemes and elements, band facets
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, section 5.5
description: >-
  The source gives no numbers for these. It finds a little less noise with BDF1, a little more with
  equal order, somewhat more with Scott–Vogelius elements, and 10 to 100 times more with their mixed
  penalty. We find somewhat less noise, not more, with equal order and with Scott–Vogelius elements.
  The latter start from h = 0.2 here, which their split brings to 0.11.
seconds: 2200
case: oscillating-cylinder
set: { stabilization.ghost.facets: band }
vary:
  variant:
    Taylor-Hood: {}
    BDF1: { time.scheme: bdf1 }
    equal order: { element: { family: equal-order, order: 1 }, stabilization.interiorPenalty: 0.05/(nu + referenceSpeed*h) }
    Scott-Vogelius: { element.family: scott-vogelius, mesh.grade: { h: 0.2, width: 0.3 }, let.gammaGd: 10/h }
    Scott-Vogelius mixed: { element.family: scott-vogelius, mesh.grade: { h: 0.2, width: 0.3 }, stabilization.pressurePenalty: mixed, stabilization.ghost.pressure: gammaP }
  time.step: [0.14, 0.014, 0.0014]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, unknowns]
plots:
  - { name: noise, kind: metrics, x: time.step, y: oscillation.max, log: xy }
expect:
  - ratio: oscillation.max
    of: { variant: [BDF1, equal order, Scott-Vogelius] }
    to: { variant: Taylor-Hood }
    where: { time.step: [0.14, 0.014] }
    min: 1/3
    max: 3
  # BDF1 makes less noise at small steps.
  - ratio: oscillation.max
    of: { variant: BDF1 }
    to: { variant: Taylor-Hood }
    where: { time.step: [0.014, 0.0014] }
    max: 0.9
  # The range that the source gives.
  - ratio: oscillation.max
    of: { variant: Scott-Vogelius mixed }
    to: { variant: Scott-Vogelius }
    where: { time.step: [0.14, 0.014] }
    min: 10
    max: 100
