# Glycerol between a turning bob and its cup, in SI units, at the place that a site plan gives it.
# The torque per length is that of Couette flow.
format: 1
problem: navier-stokes
title: A viscometer in SI units, far from the origin
seconds: 1
let: { a: 0.02, b: 0.03, X: 1250, Y: -830, mu: 1.41, omega: 3 }
mesh: { box: [[X - 0.033, X + 0.033], [Y - 0.033, Y + 0.033]], h: 0.0015 }
domain: hypot(x - X, y - Y) - b
bodies:
  bob: { shape: "hypot(x, y) - a", position: [X, Y], angle: omega*t }
physics: { viscosity: mu, density: 1261 }
boundary: { cut: no-slip }
expect:
  bob.torque: { kind: exact, value: -4*pi*mu*omega*a^2*b^2/(b^2 - a^2), tolerance: 5e-5 }
