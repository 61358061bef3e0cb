# Table 1 of the paper, with curved quadrature beside its three columns. The paper starts from an
# unstructured mesh of 230 triangles, and this study from 242. Its energy error is the sum of the
# pressure's L² error and the velocity's H¹ error.
format: 1
title: What velocity enrichment and a curved interface each buy
source: >-
  P. Lederer, C.-M. Pfeiler, C. Wintersteiger and C. Lehrenfeld, Higher order unfitted FEM for
  Stokes interface problems, Table 1
seconds: 50
case: vortex-drop
set:
  mesh.cells: [cells, cells]
  stabilization.fluxWeights: majority # the paper's
vary:
  method:
    not enriched: { element.enrichVelocity: false, geometry.method: isoparametric }
    linear: { geometry.method: linear }
    # Interpolation puts the polygon inside the circle, by h²/(12R) on average. This undoes that.
    linear, centred:
      geometry.method: linear
      interface: hypot(x, y) - R - (2/cells)^2/(12*R)
    isoparametric: { geometry.method: isoparametric }
    curved: { geometry.method: curved }
  let.cells: [11, 22, 44, 88, 176]
converge: { along: let.cells }
tables:
  - name: errors
    title: Errors, ours and published
    columns: [unknowns, error.energy, error.u.L2]
    published:
      columns: [method, let.cells, error.energy, error.u.L2]
      rows:
        - [not enriched, 11, 1.76e-1, 1.08e-2]
        - [not enriched, 22, 1.36e-1, 5.46e-3]
        - [not enriched, 44, 1.03e-1, 3.05e-3]
        - [not enriched, 88, 7.02e-2, 1.61e-3]
        - [not enriched, 176, 4.84e-2, 8.56e-4]
        - [linear, 11, 3.69e-2, 4.84e-4]
        - [linear, 22, 1.42e-2, 1.79e-4]
        - [linear, 44, 4.30e-3, 2.91e-5]
        - [linear, 88, 1.31e-3, 4.19e-6]
        - [linear, 176, 4.27e-4, 8.37e-7]
        - [isoparametric, 11, 3.19e-2, 3.57e-4]
        - [isoparametric, 22, 9.28e-3, 7.26e-5]
        - [isoparametric, 44, 2.23e-3, 1.02e-5]
        - [isoparametric, 88, 5.46e-4, 1.32e-6]
        - [isoparametric, 176, 1.36e-4, 1.68e-7]
plots:
  - name: energy
    kind: metrics
    title: The energy error
    x: h
    y: error.energy
    log: xy
    slopes: [0.5, 2]
  - name: velocity
    kind: metrics
    title: The velocity's L² error
    x: h
    y: error.u.L2
    log: xy
    slopes: [1, 3]
  - { name: pressure, kind: field, of: p, where: { method: curved, let.cells: 22 } }
  - { name: speed, kind: field, of: u, where: { method: curved, let.cells: 22 } }
expect:
  # The published rates to 0.2, and at most twice the published errors on the finest mesh. Our
  # centred and curved methods are held to the paper's linear and isoparametric ones.
  - { rate: error.energy, where: { method: not enriched }, min: 0.3, max: 0.7 }
  - { rate: error.u.L2, where: { method: not enriched }, min: 0.7, max: 1.1 }
  - { metric: error.energy, where: { method: not enriched, let.cells: 176 }, table: errors, max: 2*published }
  - { metric: error.u.L2, where: { method: not enriched, let.cells: 176 }, table: errors, max: 2*published }
  - { rate: error.energy, where: { method: &linear [linear, "linear, centred"] }, min: 1.4, max: 1.8 }
  - { metric: error.energy, where: { method: *linear, let.cells: 176 }, published: 4.27e-4, max: 2*published }
  - { rate: error.energy, where: { method: &smooth [isoparametric, curved] }, min: 1.8, max: 2.2 }
  - { rate: error.u.L2, where: { method: *smooth }, min: 2.8, max: 3.2 }
  - { metric: error.energy, where: { method: *smooth, let.cells: 176 }, published: 1.36e-4, max: 2*published }
  - { metric: error.u.L2, where: { method: *smooth, let.cells: 176 }, published: 1.68e-7, max: 2*published }
  - metric: error.u.L2
    where: { method: linear, let.cells: 176 }
    kind: regression
    value: 7.22e-6
    tolerance: 0.02
    published: 8.37e-7
    reason: >-
      the interpolated polygon lies inside the circle, which shifts the kink and costs h²;
      centring it removes most of the difference
  - metric: error.u.L2
    where: { method: "linear, centred", let.cells: 176 }
    kind: regression
    value: 1.68e-6
    tolerance: 0.02
    published: 8.37e-7
    reason: centring removes the polygon's mean offset only; the paper's mesh is also unstructured
