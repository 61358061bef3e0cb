# The steady wake behind a grid at Reynolds number 40, an exact solution of the Navier–Stokes
# equations with no force. Here it fills a tilted ellipse that ignores the mesh.
format: 1
problem: navier-stokes
title: Kovasznay flow in a cut domain
source: L. I. G. Kovasznay, Laminar flow behind a two-dimensional grid (1948)
seconds: 1
let:
  Re: 40
  decay: Re/2 - sqrt(Re^2/4 + 4*pi^2)
mesh:
  box: [[-0.5, 1.5], [-0.5, 1.5]]
  cells: [16, 16]
domain: (x - 0.5)^2 + (y - 0.5)^2 + 0.5*(x - 0.5)*(y - 0.5) - 0.8
physics: { viscosity: 1/Re, force: 0 }
exact:
  u:
    - 1 - exp(decay*x)*cos(2*pi*y)
    - decay/(2*pi)*exp(decay*x)*sin(2*pi*y)
  p: (1 - exp(2*decay*x))/2
expect:
  error.u.L2: { kind: regression, max: 5e-3 }
  error.u.H1: { kind: regression, max: 0.17 }
  error.p.L2: { kind: regression, max: 3.5e-3 }
