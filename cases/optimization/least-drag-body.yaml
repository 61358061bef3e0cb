# Pironneau's body: the solid of revolution of least drag in Stokes flow, at the volume of a unit ball.
# In unbounded flow it has 0.95426 of the ball's drag, the best spheroid 0.95551, and it is 2.11 times
# as long as wide. The study least-drag-spheroid compares them within this box.
format: 1
problem: stokes
title: The body of least drag
source: "O. Pironneau, On optimum profiles in Stokes flow, J. Fluid Mech. 59 (1973)"
seconds: 5
let: { s: 1 }
mesh:
  { box: [[0, 256], [-256, 256]], h: 128, axisymmetric: true, grade: { h: 0.09, where: "hypot(x/1.1, y/2) - 1" } }
domain: 1 - hypot(x*s^(1/3), y/s^(2/3))
boundary: { cut: no-slip, box: { dirichlet: [0, 1] } }
measure:
  volume: { integral: -y*n.y, over: cut }
  moment: { integral: -y^2/2*n.y, over: cut }
  width: { max: 2*x, over: cut }
  length: { max: 2*y, over: cut }
  slenderness: { value: length/width }
optimize:
  cost: force.y/(6*pi)
  shape: cut
  constraints: { volume: { value: 4*pi/3 }, moment: { value: 0 } }
expect:
  cost: { kind: regression, max: 0.9643 } # the walls add 1 %
  slenderness: { kind: published, value: 2.11, tolerance: 0.02 }
  volume: { kind: exact, value: 4*pi/3, tolerance: 1e-5 }
