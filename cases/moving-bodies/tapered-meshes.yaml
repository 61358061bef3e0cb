format: 1
title: The default settings are accurate and smooth on any base mesh, and at any step
description: >-
  The cells at the cylinder have h = 0.19 to 0.2 on each base mesh, but the boundary crosses them in
  other ways. The error is the root mean square from t = 0.1 on, against cubic elements on cells of
  half the size. The noise is the largest second difference of the force in the same time.
seconds: 600
case: cylinder-in-a-stream
vary:
  mesh.h: [1.6, 1.15, 0.8]
  time.step: [0.0035, 0.0005]
reference:
  set: { element.order: 3, mesh.grade: { h: 0.1, width: 0.1 }, time.step: 0.007 }
  of: [force.y]
  window: [0.1, 2.8]
tables:
  - name: meshes
    columns: [h, unknowns, error.force.y, oscillation.secondDifference]
    labels: &labels { mesh.h: base mesh }
plots:
  - { name: error, kind: deviation, of: force.y, window: [0.1, 2.8], where: { time.step: 0.0005 }, labels: *labels }
expect:
  - { metric: error.force.y, kind: property, max: 0.03 }
  - { metric: oscillation.secondDifference, kind: property, max: 0.003 }
  - { ratio: oscillation.secondDifference, of: { time.step: 0.0005 }, to: { time.step: 0.0035 }, max: 1 }
