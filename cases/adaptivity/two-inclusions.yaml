# Two inclusions from the paper's ten currents, with x and y in units of the disc's radius. The paper gives its inclusions
# only in a figure: these are discs of radius 0.9 at ±(2.4, 2.4). The voltages are the Fourier coefficients of a solution
# for those, with cubic elements and h = 0.3. As in the paper, the sides that face outwards are found best.
format: 1
problem: custom
title: Two inclusions from ten measurements, by certified descent
source: "Giacomini, An equilibrated fluxes approach to the certified descent algorithm, section 7.3"
seconds: 200
let:
  a: "atan2(y, x)"
  even: [cos(0*a), sin(0*a), cos(2*a), sin(2*a), cos(4*a), sin(4*a), cos(6*a), sin(6*a), cos(8*a), sin(8*a), cos(10*a), sin(10*a), cos(12*a), sin(12*a), cos(14*a), sin(14*a)]
  odd: [cos(1*a), sin(1*a), cos(3*a), sin(3*a), cos(5*a), sin(5*a), cos(7*a), sin(7*a), cos(9*a), sin(9*a), cos(11*a), sin(11*a), cos(13*a), sin(13*a), cos(15*a), sin(15*a)]
  current:
    - 1
    - 1.1*((x + 1.1*y)/5)^1
    - ((x + 1.2*y)/5)^1
    - 1.3*((x + 1.3*y)/5)^2
    - ((x + 1.4*y)/5)^2
    - 1.5*((x + 1.5*y)/5)^3
    - ((x + 1.6*y)/5)^3
    - 1.7*((x + 1.7*y)/5)^4
    - ((x + 1.8*y)/5)^4
    - 1.9*((x + 1.9*y)/5)^5
  voltage:
    - "dot(even, [1.09583, 0, 0, -0.04256, 0.02988, 0, 0, 0.01776, -0.0097, 0, 0, -0.00506, 0.00257, 0, 0, 0.00129])"
    - "dot(odd, [1.14437, 1.26346, 0.04245, -0.04145, 0.02658, 0.02738, -0.01566, 0.01515, -0.00812, -0.00842, 0.00437, -0.00421, 0.00214, 0.00222, -0.00112, 0.00107])"
    - "dot(odd, [1.03832, 1.25485, 0.04086, -0.03904, 0.02496, 0.02643, -0.01514, 0.0142, -0.00761, -0.00814, 0.00423, -0.00394, 0.002, 0.00215, -0.00108, 0.001])"
    - "dot(even, [1.8801, 0, -0.447, 1.56625, 0.10018, 0.00633, -0.00448, 0.06055, -0.03362, -0.00273, 0.00155, -0.01784, 0.00922, 0.00084, -0.00045, 0.00469])"
    - "dot(even, [1.59204, 0, -0.47839, 1.29614, 0.08393, 0.00677, -0.0048, 0.05072, -0.02816, -0.00292, 0.00166, -0.01494, 0.00772, 0.0009, -0.00048, 0.00392])"
    - "dot(odd, [3.73534, 5.69876, -1.74208, 0.2032, 0.11451, 0.15246, -0.08953, 0.06475, -0.03461, -0.04923, 0.02611, -0.01793, 0.00911, 0.01355, -0.00694, 0.00457])"
    - "dot(odd, [2.72408, 4.44488, -1.3519, 0.02655, 0.08377, 0.11666, -0.06862, 0.04714, -0.0251, -0.03777, 0.02005, -0.01296, 0.00656, 0.01041, -0.00533, 0.00328])"
    - "dot(even, [10.30657, 0, -6.18981, 10.45519, -0.74418, -2.10306, -0.09447, 0.39221, -0.21934, -0.05857, 0.0338, -0.11723, 0.06103, 0.01874, -0.01014, 0.03126])"
    - "dot(even, [7.21041, 0, -4.70444, 7.09411, -0.37244, -1.55052, -0.07109, 0.26737, -0.14937, -0.04406, 0.02542, -0.07975, 0.04148, 0.01409, -0.00762, 0.02122])"
    - "dot(odd, [25.57608, 49.83651, -22.47894, -4.18322, 3.37172, -1.53306, -0.86714, 0.41197, -0.21222, -0.48424, 0.26036, -0.10612, 0.05206, 0.13686, -0.07093, 0.0252])"
  mean: 2*kappaInside*kappaOutside/(kappaInside + kappaOutside)
mesh: { box: [[-5.25, 5.25], [-5.25, 5.25]], h: 3/4 }
domain: hypot(x, y) - 5
regions:
  inside:
    where: "min(hypot(x - 3.2, y - 1.2), hypot(x + 3.2, y + 1.2)) - 1"
    let:
      kappa: 10
      <<: &fields # N has the currents as its boundary conditions, and D the voltages
        N: [u0.x, u1.x, u2.x, u3.x, u4.x, u5.x, u6.x, u7.x, u8.x, u9.x]
        D: [u0.y, u1.y, u2.y, u3.y, u4.y, u5.y, u6.y, u7.y, u8.y, u9.y]
  outside: { let: { kappa: 1, <<: *fields } }
spaces:
  u0: { test: v0, components: 2 }
  u1: { test: v1, components: 2 }
  u2: { test: v2, components: 2 }
  u3: { test: v3, components: 2 }
  u4: { test: v4, components: 2 }
  u5: { test: v5, components: 2 }
  u6: { test: v6, components: 2 }
  u7: { test: v7, components: 2 }
  u8: { test: v8, components: 2 }
  u9: { test: v9, components: 2 }
terms:
  bulk: { energy: "(kappa*(inner(grad(N), grad(N)) + inner(grad(D), grad(D))) + dot(N, N) + dot(D, D))/2" }
  glueN: { energy: "mean*dot(20/h*(NInside - NOutside) - dn(N), NInside - NOutside)", over: interface }
  glueD: { energy: "mean*dot(20/h*(DInside - DOutside) - dn(D), DInside - DOutside)", over: interface }
  rim: { energy: "dot(20/h*(D - voltage) - dn(D), D - voltage) - dot(current, N)", over: cut }
stabilization: { ghost: { weight: kappa } }
measure:
  J: { integral: "(kappa*inner(grad(N - D), grad(N - D)) + dot(N - D, N - D))/2" }
  area: { integral: 1, over: inside }
  found: { integral: "if(min(hypot(x - 2.4, y - 2.4), hypot(x + 2.4, y + 2.4)) < 0.9, 1, 0)/(2*pi*0.9^2)", over: inside } # the share of the true ones
  reach: { max: "hypot(x, y)", over: interface }
optimize: { cost: J, shape: inside, iterations: 15 }
adapt: { certify: true, unknowns: 60000 }
expect:
  J: { kind: property, max: 1.7 } # a hundredth of the first
  reach: { kind: exact, value: 2.4*sqrt(2) + 0.9, tolerance: 0.02 }
  found: { kind: property, min: 0.7 }
