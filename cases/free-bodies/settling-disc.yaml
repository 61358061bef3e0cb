# A disc settles midway between two walls in creeping flow. Without `time` it stays in place, and takes
# the velocity at which the drag carries its weight less its buoyancy. The channel's ends are closed.
format: 1
problem: stokes
title: Disc settling between walls
source: >-
  H. Faxén, Forces exerted on a rigid cylinder in a viscous fluid between two parallel fixed planes
  (1946)
seconds: 1
let:
  a: 0.2 # the radius, over half the gap
  drag: 4*pi/(-log(a) - 0.9157 + 1.7244*a^2 - 1.7302*a^4 + 2.4056*a^6 - 4.5913*a^8)
mesh: { box: [[-1, 1], [-4, 4]], h: 0.2, grade: [{ h: 0.02, width: 0.05 }, { h: 0.07, width: 0.6 }] }
bodies:
  disc: { shape: "hypot(x, y) - a", free: true, density: 1.25 }
physics: { viscosity: 1, density: 1, gravity: [0, -9.81] }
boundary: { box: no-slip }
expect:
  disc.velocity.y: { kind: exact, value: -0.25*9.81*pi*a^2/drag, tolerance: 2e-3 }
  disc.force.y: { kind: exact, value: 1.25*9.81*pi*a^2, tolerance: 1e-6 }
