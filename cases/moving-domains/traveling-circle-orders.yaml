# The diagonals of Tables 6.2 and 6.3 of the thesis: cells and step are halved together. Linear
# elements limit both schemes to order 2. With cubic ones, BDF3 shows its order 3, start-up included.
format: 1
title: Orders of BDF2 and BDF3 on the traveling circle
source: >-
  X. Jin, Higher order stabilized time stepping in unfitted finite element method on moving
  domains, Master's thesis, Göttingen 2019, Tables 6.2 and 6.3
seconds: 30
case: traveling-circle
vary:
  method:
    bdf2-p1: { time.scheme: bdf2, element.order: 1 }
    bdf3-p1: { time.scheme: bdf3, element.order: 1 }
    bdf3-p3: { time.scheme: bdf3, element.order: 3 }
converge: { levels: 4, in: both }
expect:
  - { rate: error.u.L2L2, where: { method: [bdf2-p1, bdf3-p1] }, min: 1.8, max: 2.2 }
  - { rate: error.u.L2L2, where: { method: bdf3-p3 }, min: 2.8, max: 3.2 }
  - metric: error.u.L2L2
    kind: regression
    where: { method: bdf2-p1, level: 3 }
    value: 8.81e-4
    tolerance: 0.02
    table: errors
    reason: &mesh this is the error in space, on right triangles with edges of up to 1.4 h; the source's mesh is another
  - metric: error.u.L2L2
    kind: regression
    where: { method: bdf3-p1, level: 3 }
    value: 8.72e-4
    tolerance: 0.02
    table: errors
    reason: *mesh
tables:
  - name: errors
    columns: [unknowns, error.u.L2L2, error.u.L2H1]
    published:
      columns: [method, level, error.u.L2L2]
      rows:
        - [bdf2-p1, 0, 1.4e-2]
        - [bdf2-p1, 1, 4.2e-3]
        - [bdf2-p1, 2, 1.2e-3]
        - [bdf2-p1, 3, 3.2e-4]
        - [bdf3-p1, 0, 2.4e-2]
        - [bdf3-p1, 1, 6.4e-3]
        - [bdf3-p1, 2, 1.5e-3]
        - [bdf3-p1, 3, 3.3e-4]
plots:
  - { kind: metrics, name: errors, x: h, y: error.u.L2L2, along: level, slopes: [2, 3] }
