# A cylinder oscillates in fluid at rest, at Reynolds number 100 and Keulegan–Carpenter number 5.
# Diameter, greatest speed and density are 1. Morison's equation for the force along the path is
#   F = -cd/2 · speed·|speed| - ci · pi/4 · acceleration.
# cd and ci are Fourier coefficients of F over a period; a least-squares fit gives a cd 3 % lower.
# ci is the added mass alone, as the fluid far away does not accelerate.
format: 1
problem: navier-stokes
title: Cylinder oscillating in fluid at rest
source: >-
  H. Dütsch, F. Durst, S. Becker and H. Lienhart, Low-Reynolds-number flow around an oscillating
  circular cylinder at low Keulegan–Carpenter numbers (1998)
seconds: 200
let:
  period: 5
  periods: 5 # the last one is evaluated
  omega: 2*pi/period
  xc: -sin(omega*t)/omega
  speed: diff(xc, t)
  acceleration: diff(speed, t)
mesh:
  box: [[-20, 20], [-15, 15]]
  h: 2.5
  grade:
    - { h: 0.06, width: 0.1 }
    - { h: 0.16, where: "hypot(x/2.5, y/1.2) - 1" }
    - { h: 0.45, where: "hypot(x/6, y/2.5) - 1" }
domain: 0.5 - hypot(x - xc, y)
physics: { viscosity: 0.01 }
boundary:
  cut: { dirichlet: [speed, 0] }
  box: slip
time: { scheme: bdf2, step: period/250, end: periods*period }
measure:
  F: { integral: -flux.x, over: cut }
  # Over a period, |speed|^3 has the mean 4/(3 pi), and acceleration^2 the mean omega^2/2.
  cd: { value: -3*pi/2*F*speed }
  ci: { value: -8/(pi*omega^2)*F*acceleration }
statistics: { of: [cd, ci], window: [(periods - 1)*period, periods*period] }
expect:
  mean.cd: { published: 2.09, tolerance: 0.02 }
  mean.ci: { published: 1.45, tolerance: 0.02 }
