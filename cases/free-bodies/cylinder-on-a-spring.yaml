# Vortex-induced vibration at Reynolds number 150. Diameter, speed and density are 1. The cylinder
# moves across the stream, has the mass 2 and no damping, and would swing in vacuum with the period Ur.
# A push at the start spares the wait for the wake's own instability. This is a quick, coarse run: the
# study spring-amplitudes has finer cells and shorter steps.
format: 1
problem: navier-stokes
title: Cylinder on a spring
source: >-
  H. T. Ahn and Y. Kallinderis, Strongly coupled flow/structure interactions with a geometrically
  conservative ALE scheme on general hybrid meshes (2006); I. Borazjani, L. Ge and F. Sotiropoulos,
  Curvilinear immersed boundary method for simulating fluid structure interaction with complex 3D rigid
  bodies (2008)
seconds: 15
let: { Ur: 4, mass: 2, size: 0.2, end: 24 }
mesh:
  box: [[-8, 24], [-8, 8]]
  h: 1.6
  grade:
    - { h: size, where: "hypot(x/0.7, y/1.2) - 1" }
    - { h: 2.8*size, where: "hypot((x - 1.2)/2.8, y/1.9) - 1" }
    - { h: 8*size, where: "hypot((x - 3)/7, y/3.5) - 1" }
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
time: { step: 0.125, end: end }
statistics: { of: [cylinder.y], window: [end - 7, end] }
expect:
  # The sources have 0.562 and 0.529: within 5 % of that range.
  max.cylinder.y: { kind: published, published: 0.562, min: 0.95*0.529, max: 1.05*0.562 }
