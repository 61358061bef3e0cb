# Vortex-induced vibration at Reynolds number 150. Diameter, speed and density are 1. The cylinder
# moves across the stream, has the mass 2 and no damping, and would swing in vacuum with the period Ur.
# A push at the start spares the wait for the wake's own instability.
format: 1
problem: navier-stokes
title: Cylinder on a spring
source: >-
  H. T. Ahn and Y. Kallinderis, Strongly coupled flow/structure interactions with a geometrically
  conservative ALE scheme on general hybrid meshes (2006); I. Borazjani, L. Ge and F. Sotiropoulos,
  Curvilinear immersed boundary method for simulating fluid structure interaction with complex 3D rigid
  bodies (2008)
seconds: 200
let: { Ur: 4, mass: 2, least: 0.529, most: 0.562 } # the two sources' amplitudes
mesh:
  box: [[-12, 24], [-15, 15]]
  h: 3
  grade:
    - { h: 0.1, where: "hypot(x/0.7, y/1.2) - 1" }
    - { h: 0.28, where: "hypot((x - 1.2)/2.8, y/1.9) - 1" }
    - { h: 0.8, where: "hypot((x - 3)/7, y/3.5) - 1" }
bodies:
  cylinder:
    shape: hypot(x, y) - 0.5
    free: [y]
    velocity: [0, 0.7]
    density: 4*mass/pi
    spring: { stiffness: mass*(2*pi/Ur)^2 }
physics: { viscosity: 1/150 }
boundary: { left: { dirichlet: [1, 0] }, right: outflow, box: slip }
initial: { u: [1, 0] }
time: { step: 0.0625, end: 50 }
statistics: { of: [cylinder.y], window: [38, 50] }
expect:
  max.cylinder.y: { min: 0.95*least, max: 1.05*most }
  min.cylinder.y: { min: -1.05*most, max: -0.95*least }
