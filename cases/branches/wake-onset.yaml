# A pair of complex eigenvalues crosses the imaginary axis near Re 46.6: a Hopf bifurcation. The mesh is
# that of cylinder-wake. From Re 44, and with `near: [-0.02, 0.73]`, it takes a quarter of the time.
format: 1
problem: navier-stokes
title: The onset of vortex shedding
source: "The article of the StabFem project (erbafdavid/StabFem, ARTICLE_ASME_Revision.tex)"
seconds: 60
let: { Re: 35 }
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
continuation: { parameter: Re, step: 5, until: { bifurcations: 1 } }
eigenvalues: { count: 2 }
expect:
  bifurcation.1.Re: { kind: published, published: 46.6, min: 46, max: 47.5 }
