# Round two unit masses, the surfaces of least area for their volume have a constant mean curvature H, and
# fill the space. V is the volume beyond the coordinate sphere of radius 5, by a Gauss rule along each ray.
# Their Hawking mass tends to the total mass, 2.
format: 1
problem: custom
title: A foliation by surfaces of constant mean curvature
source: "Metzger, Class. Quantum Grav. 21 (2004), example 2; the values are recomputed"
seconds: 3
let:
  V: 2300
  e: [1, 0, 0]
  psi: 1 + 1/(2*norm(u*n - e)) + 1/(2*norm(u*n + e))
  dA: psi^4*u*sqrt(u^2 + dot(sgrad(u), sgrad(u)))
  a: (u + 5)/2 - (u - 5)/sqrt(12)
  b: (u + 5)/2 + (u - 5)/sqrt(12)
  atA: a^2*(1 + 1/(2*norm(a*n - e)) + 1/(2*norm(a*n + e)))^6
  atB: b^2*(1 + 1/(2*norm(b*n - e)) + 1/(2*norm(b*n + e)))^6
mesh: { box: [[-1.4, 1.4], [-1.4, 1.4], [-1.4, 1.4]], cells: 8 }
domain: hypot(x, y, z) - 1
spaces: { u: { test: v, on: cut }, H: { test: mu, on: global } }
terms:
  surface: { energy: dA - H*(u - 5)*(atA + atB)/2, over: cut }
  volume: { energy: H*V, over: global }
initial: { u: 7, H: 0.16 }
measure:
  area: { integral: dA, over: cut }
  hawking: { value: sqrt(area)*(16*pi - area*H^2)/(16*pi)^1.5 }
continuation: { parameter: V, step: -600, until: { area: 650.348 } }
expect:
  H: { kind: exact, value: 0.185266, tolerance: 2e-5 }
  hawking: { kind: exact, value: 1.9996, tolerance: 2e-5 }
  index: { kind: property, max: 0 }
