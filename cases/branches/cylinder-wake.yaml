# The steady wake of a cylinder is unstable at Re 60: a mode grows as exp(0.047 t), and sheds vortices at
# the angular frequency 0.745. Hundreds of stable modes lie nearer to 0. With
# `near: [-0.05, 0.75]` the search for it is spared.
format: 1
problem: navier-stokes
title: The leading mode of a cylinder's wake
source: "The article of the StabFem project (erbafdavid/StabFem, ARTICLE_ASME_Revision.tex), on the same box"
seconds: 10
let: { Re: 60 }
mesh:
  box: [[-40, 80], [-40, 40]]
  h: 5
  grade:
    - { h: 0.12, width: 0.3 }
    - { h: 0.25, where: "max(abs(x - 4) - 6, abs(y) - 2)" }
    - { h: 0.5, where: "max(abs(x - 15) - 20, abs(y) - 3)" }
domain: 0.5 - hypot(x, y)
physics: { viscosity: 1/Re }
boundary: { left: { dirichlet: [1, 0] }, cut: no-slip }
eigenvalues: { count: 2 }
expect:
  eigenvalue.1: { kind: published, value: -0.0468, tolerance: 0.05 }
  eigenvalue.1.imag: { kind: published, value: 0.7451, tolerance: 0.01 }
