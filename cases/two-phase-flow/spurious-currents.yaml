# The drop of static-drop is at rest, so its velocity is all error. The pressure's jump is in the
# discrete space: what is left comes from the geometry alone.
format: 1
title: Spurious currents round a drop at rest
seconds: 12
case: static-drop
set: { mesh.cells: [8, 8] }
vary:
  geometry.method: [linear, isoparametric, curved]
  stabilization.tensionForm: [laplace-beltrami, curvature]
converge: { levels: 4 }
tables:
  - name: currents
    title: The greatest speed, in units of σ/viscosity, and the pressure's jump, which should be 2
    columns: [speed.max, pressureJump]
plots:
  - name: currents
    kind: metrics
    title: Spurious currents of the three geometry methods
    x: h
    y: speed.max
    log: xy
    labels:
      speed.max: greatest speed × viscosity/σ
      geometry.method: geometry
      stabilization.tensionForm: force
  - name: speed
    kind: field
    of: u
    where: { level: 2, stabilization.tensionForm: laplace-beltrami }
expect:
  - { metric: speed.max, kind: exact, where: { geometry.method: curved }, max: 1e-8 }
  - { rate: speed.max, where: { geometry.method: isoparametric }, min: 1.7 }
  - { rate: speed.max, where: { geometry.method: linear }, min: 0.8 }
