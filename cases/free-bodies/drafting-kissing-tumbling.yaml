# Two discs sink one above the other, in centimetres and seconds. The upper one catches up in the wake
# of the lower, they touch, tumble and part. What follows the contact, near t = 0.18, depends on the
# least disturbance and on the model of contact, so only the depths before it are checked, and
# only up to there are the cells fine.
format: 1
problem: navier-stokes
title: Drafting, kissing and tumbling
source: >-
  M. Uhlmann, An immersed boundary method with direct forcing for the simulation of particulate flows
  (2005); A. R. Koblitz, S. Lovett, N. Nikiforakis and W. D. Henshaw, Direct numerical simulation of
  particulate flows with an overset grid method (2017)
seconds: 240
let: { disc: "hypot(x, y) - 0.125" }
mesh:
  box: [[-1, 1], [-6, 0]]
  h: 0.125
  grade:
    - { h: 0.016, where: "max(abs(x) - 0.14, abs(y + 2) - 1.15)" }
    - { h: 0.032, where: "max(abs(x) - 0.3, abs(y + 2.6) - 1.9)" }
    - { h: 0.045, where: "max(abs(x) - 0.8, abs(y + 4.4) - 1)" }
bodies:
  leading: { shape: disc, position: [0.001, -1.5], free: true, density: 1.5 }
  trailing: { shape: disc, position: [-0.001, -1], free: true, density: 1.5 }
physics: { viscosity: 0.01, gravity: [0, -981] }
boundary: { box: no-slip }
time: { step: 0.00125, end: 0.3 }
statistics: { of: [leading.y, trailing.y], window: [0, 0.16] }
expect:
  min.leading.y: { published: -3, tolerance: 0.02 }
  min.trailing.y: { published: -2.68, tolerance: 0.02 }
