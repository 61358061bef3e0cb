# The error of the flux as an inclusion becomes a perfect conductor. Weights that take the flux from
# the softer side, harmonic or one-sided, do not notice the contrast.
format: 1
title: Flux weights at a high contrast
seconds: 4
case: diffusion-inclusion
vary:
  stabilization.fluxWeights: [harmonic, one-sided, volume, majority, arithmetic]
  let.contrast: [1e2, 1e4, 1e6, 1e8]
expect:
  - spread: error.flux.L2
    along: let.contrast
    where: { stabilization.fluxWeights: [harmonic, one-sided] }
    max: 1.1
tables:
  - { columns: error.flux.L2, across: let.contrast }
plots:
  - { kind: metrics, name: contrast, x: let.contrast, y: error.flux.L2, xLabel: contrast }
