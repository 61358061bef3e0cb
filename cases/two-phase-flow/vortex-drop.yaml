# A vortex whose core is a tenth as viscous as the fluid round it. The velocity has a kink at the
# interface, and the pressure a jump. The study two-phase-vortex refines this case.
format: 1
problem: two-phase-stokes
title: A vortex across a circular interface
source: >-
  P. Lederer, C.-M. Pfeiler, C. Wintersteiger and C. Lehrenfeld, Higher order unfitted FEM for
  Stokes interface problems, section 3
seconds: 2
let:
  R: 2/3
  muIn: 1
  muOut: 10
  r2: x^2 + y^2
  swirl: exp(-r2)*[-y, x]
mesh:
  box: [[-1, 1], [-1, 1]]
  cells: [22, 22]
interface: hypot(x, y) - R
physics:
  inside: { viscosity: muIn }
  outside: { viscosity: muOut }
  # Given, not derived: on an inexact interface, derived jumps would make up for its error.
  jump: { value: 0, traction: n/2 }
exact:
  inside: { u: swirl/muIn, p: x^3 + 1/2 - pi/18 }
  outside: { u: swirl*(1/muOut + (1/muIn - 1/muOut)*exp(r2 - R^2)), p: x^3 - pi/18 }
expect:
  # The published errors on 920 triangles; this mesh has 968.
  error.energy: { published: 9.28e-3, max: published }
  error.u.L2: { published: 7.26e-5, max: published }
