# The paper's four obstacles, on meshes as fine as its own or coarser. Its third example has u = g on the
# rim, and needs f = -2, not 2. The cylinder's half-axes are from a harmonic series; the paper has 0.668 and 0.562.
format: 1
title: A membrane against four obstacles
source: "Sharma and Rangarajan, Int. J. Numer. Methods Eng. 117 (2019), examples 1 to 4"
seconds: 25
case: membrane-contact
set:
  mesh.h: 5/128
  measure.a: { max: x, over: interface }
  measure.b: { max: y, over: interface }
vary:
  example:
    flat: {}
    flat-from-a-square: { regions.contact.where: "max(abs(x + 0.1), abs(y)) - 0.45" }
    sphere: { let.psi: 1/4 + 8/(3*exp(1)) - 3/(4*exp(2)) - sqrt(10/exp(2) - x^2 - y^2) }
    floor:
      let: { psi: 0, f: -2, rim: "(x^2 + y^2 - 1)/2 - log(hypot(x, y))", tau: 10, R: 1, g: 40/h*v - dn(v) }
      mesh: { box: [[-1.6, 1.6], [-1.6, 1.6]], h: 1/16 }
      domain: max(abs(x), abs(y)) - 1.5
      regions.contact.where: hypot(x/0.7, y/1.1) - 1
    cylinder: { let.f: 5, let.psi: 2.75 - sqrt(2.5^2 - y^2) }
expect:
  - { metric: rms, where: { example: [flat, sphere] }, published: 4.69e-4, max: published }
  - { metric: rms, where: { example: flat-from-a-square }, published: 6.96e-4, max: published }
  - { metric: J, where: { example: [flat, flat-from-a-square] }, kind: exact, value: 2.7576271, tolerance: 2e-5 }
  - { metric: J, where: { example: sphere }, kind: exact, value: 1.087651, tolerance: 5e-5 }
  - { metric: rms, where: { example: floor }, published: 0.0078, max: published }
  - { metric: a, where: { example: cylinder }, kind: exact, value: 0.6687, tolerance: 2e-3 }
  - { metric: b, where: { example: cylinder }, kind: exact, value: 0.560632, tolerance: 2e-3 }
