# A sphere passes the centre of a spherical container that is twice as wide. The wall multiplies
# Stokes's drag by K.
format: 1
problem: stokes
title: A sphere in a sphere, axisymmetric
source: J. Happel and H. Brenner, Low Reynolds number hydrodynamics (1965), section 4-22
seconds: 1
let:
  a: 0.5
  K: (1 - a^5)/(1 - 9/4*a + 5/2*a^3 - 9/4*a^5 + a^6)
mesh: { box: [[0, 1.1], [-1.1, 1.1]], h: 0.05, axisymmetric: true }
domain: hypot(x, y) - 1
bodies:
  ball: { shape: "hypot(x, y) - a", position: [0, t] }
boundary: { cut: no-slip }
expect:
  ball.force.y: { kind: exact, value: -6*pi*a*K, tolerance: 2e-4 }
