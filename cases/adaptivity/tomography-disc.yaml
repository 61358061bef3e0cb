# An inclusion of radius 4 is found from one current and the voltage that it causes. u.x has the current as its
# boundary condition and u.y the voltage, and the cost is the energy of their difference (Kohn and Vogelius).
# The paper says that it starts from the radius 2, but the slopes in its table are those of the radius 3.
format: 1
problem: custom
title: Impedance tomography by certified descent
source: "Giacomini, An equilibrated fluxes approach to the certified descent algorithm, section 7.2"
seconds: 15
let:
  rho: 3
  g: "cos(5*atan2(y, x))"
  mean: 2*kappaInside*kappaOutside/(kappaInside + kappaOutside)
  ju: uInside - uOutside
  jv: vInside - vOutside
  gap: u.x - u.y
mesh: { box: [[-5.25, 5.25], [-5.25, 5.25]], cells: 12 }
domain: hypot(x, y) - 5
regions:
  inside: { where: "hypot(x, y) - rho", let: { kappa: 10 } }
  outside: { let: { kappa: 1 } }
spaces: { u: { test: v, components: 2 } }
terms:
  bulk: { integral: "kappa*inner(grad(u), grad(v)) + dot(u, v)" }
  glue: { integral: "mean*(40/h*dot(ju, jv) - dot(dn(u), jv) - dot(dn(v), ju))", over: interface }
  current: { integral: -g*v.x, over: cut }
  voltage: { integral: (40/h*v.y - dn(v.y))*(u.y - 0.67528536*g) - dn(u.y)*v.y, over: cut }
stabilization: { ghost: { weight: kappa } }
measure:
  J: { integral: "(kappa*dot(grad(gap), grad(gap)) + gap^2)/2" }
  area: { integral: 1, over: inside }
  radius: { value: sqrt(area/pi) }
optimize: { cost: J, shape: inside, method: gradient, metric: { length: 1 } }
adapt: { certify: true, tolerance: 1e-6 }
expect:
  radius: { kind: exact, value: 4, tolerance: 0.05/4 }
  slope: { kind: property, min: -1e-6, max: 0 }
  estimate: { kind: property, max: 1e-6 }
