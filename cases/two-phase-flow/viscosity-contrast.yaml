# The errors of stress and pressure as the viscosity ratio grows, with either phase the more
# viscous. Only weights that take the flux from the less viscous side keep them constant.
format: 1
title: Errors against the viscosity ratio, for each choice of flux weights
source: >-
  E. Cáceres, J. Guzmán and M. Olshanskii, New stability estimates for an unfitted finite element
  method for two-phase Stokes problem, Tables 1 and 2
seconds: 40
case: contrast-drop
vary:
  element.family: [p2-p0, mini]
  viscous:
    outside: { let.nuIn: 1/sqrt(ratio), let.nuOut: sqrt(ratio) }
    inside: { let.nuIn: sqrt(ratio), let.nuOut: 1/sqrt(ratio) }
  stabilization.fluxWeights: [harmonic, one-sided, majority, volume, arithmetic]
  let.ratio: [1e2, 1e4, 1e6, 1e8]
tables:
  - { name: stress, title: The error of the viscous stress, columns: error.stress.L2, across: let.ratio }
  - { name: pressure, title: The error of the pressure, columns: error.p.L2, across: let.ratio }
plots:
  - name: p2-p0-viscous-outside
    kind: metrics
    title: p2-p0, with the more viscous fluid outside
    x: let.ratio
    y: [error.stress.L2, error.p.L2]
    log: xy
    where: { element.family: p2-p0, viscous: outside }
    labels: &labels { let.ratio: viscosity ratio, stabilization.fluxWeights: weights }
  - name: p2-p0-viscous-inside
    kind: metrics
    title: p2-p0, with the more viscous fluid inside
    x: let.ratio
    y: [error.stress.L2, error.p.L2]
    log: xy
    where: { element.family: p2-p0, viscous: inside }
    labels: *labels
  - name: mini-viscous-outside
    kind: metrics
    title: mini, with the more viscous fluid outside
    x: let.ratio
    y: [error.stress.L2, error.p.L2]
    log: xy
    where: { element.family: mini, viscous: outside }
    labels: *labels
  - name: mini-viscous-inside
    kind: metrics
    title: mini, with the more viscous fluid inside
    x: let.ratio
    y: [error.stress.L2, error.p.L2]
    log: xy
    where: { element.family: mini, viscous: inside }
    labels: *labels
expect:
  - spread: error.stress.L2
    along: let.ratio
    where: &robust { stabilization.fluxWeights: [harmonic, one-sided] }
    max: 1.01
  - { spread: error.p.L2, along: let.ratio, where: *robust, max: 1.01 }
