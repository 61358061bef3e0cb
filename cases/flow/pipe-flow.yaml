# Water flows up a pipe between two pressures of about an atmosphere, against gravity. All is in SI
# units. What is left of their difference beyond the water's weight drives Hagen–Poiseuille flow.
format: 1
problem: navier-stokes
title: A pipe between two pressures
seconds: 1
let: { R: 0.0051, L: 0.05, mu: 1e-3, rho: 998, g: 9.81, drop: 0.4 }
mesh: { box: [[0, 0.006], [0, L]], h: 0.002, axisymmetric: true }
domain: x - R
physics: { viscosity: mu, density: rho, gravity: [0, -g] }
boundary:
  bottom: { pressure: 101325 + rho*g*L + drop }
  top: { pressure: 101325 }
  cut: no-slip
measure:
  discharge: { integral: u.y, over: top }
  peak: { value: u.y, at: [0, L/2] }
expect:
  discharge: { kind: exact, value: pi*R^4*drop/(8*mu*L), tolerance: 1e-6 }
  peak: { kind: exact, value: R^2*drop/(4*mu*L), tolerance: 1e-6 }
  force.y: { kind: exact, value: pi*R^2*drop, tolerance: 1e-6 }
