# The quick version of oscillating-cylinder: the paper's flow and ghost weights, on a coarser mesh
# and for a shorter time, so that it runs in minutes. For the paper's sizes, run that case.
format: 1
title: Spurious pressure oscillations on a moving cylinder (quick version, coarse mesh and short run)
source: >-
  M. Olshanskii and H. von Wahl, Stability of instantaneous pressures in an Eulerian finite
  element method for moving boundary flow problems, Example 2
description: >-
  With the ghost penalty on a band that follows the body, the pressure spikes whenever a facet joins
  or leaves the band, and the more so the smaller the time step. On facets that stay the same, all of
  them (global) or those that the body sweeps, it is smooth. The three curves lie apart because the
  paper's weights are stiff on so coarse a mesh; the study noise-and-accuracy measures that shift.
seconds: 50
case: oscillating-cylinder
set:
  mesh: { box: [[-10, 10], [-5, 5]], h: 1.6, grade: { h: 0.2, width: 0.5 } }
  time.end: 2.8
  oscillation.window: [0.7, 2.1]
vary:
  stabilization.ghost.facets: [band, global, swept]
  time.step: [0.056, 0.014, 0.0035]
tables:
  - name: noise
    title: Noise in the pressure drag
    columns: [oscillation.max, oscillation.mean, oscillation.secondDifference, unknowns, seconds]
plots:
  - name: drag
    kind: history
    title: Pressure drag, Δt = 0.0035
    of: pressureDrag
    window: [0.1, 2.8]
    where: { time.step: 0.0035 }
    labels: &labels
      stabilization.ghost.facets: ghost facets
      pressureDrag: pressure drag coefficient
      time.step: Δt
      oscillation.max: largest noise in the drag
  - name: spikes
    kind: history
    title: Close-up of the spikes, Δt = 0.0035
    of: pressureDrag
    window: [0.6, 1.1]
    where: { time.step: 0.0035 }
    labels: *labels
  - name: noise
    kind: metrics
    title: The noise grows as the step falls, unless the facets stay the same
    x: time.step
    y: oscillation.max
    log: xy
    labels: *labels
  - name: pressure
    kind: field
    title: Pressure at t = 2.8, swept facets
    of: p
    zoom: [[-9, 1], [-3.5, 3.5]]
    where: { stabilization.ghost.facets: swept, time.step: 0.0035 }
expect:
  - ratio: oscillation.max
    of: { stabilization.ghost.facets: band }
    to: { stabilization.ghost.facets: global }
    where: { time.step: 0.0035 }
    min: 10
  - ratio: oscillation.max
    of: { stabilization.ghost.facets: swept }
    to: { stabilization.ghost.facets: global }
    where: { time.step: 0.0035 }
    max: 2
