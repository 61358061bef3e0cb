format: 1
title: Plates from no thickness to two cells let nothing through
seconds: 2
case: thin-plate
set: { measure.behind.at: [1.2, 0.5] }
vary:
  let.thickness: [0, 0.00625, 0.0625, 0.125]
expect:
  - { kind: exact, metric: leak, max: 1e-11 }
