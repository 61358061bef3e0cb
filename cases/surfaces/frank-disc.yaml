# The Stefan problem: a disc of ice grows into undercooled water, as fast as its latent heat is conducted away.
# In Frank's similarity solution the radius is the root of the disc's age, which is 1 at the start.
format: 1
problem: transport
title: Frank's disc, a Stefan problem
seconds: 4
let:
  cells: 24
  s: (x^2 + y^2)/(4*(1 + t))
  # The exponential integral E₁(s), by its series, to 1e-8 in this box. E₁(1/4) is 1.0442826344.
  tail: 1/600 - s*(1/4320 - s*(1/35280 - s*(1/322560 - s*(1/3265920 - s*(1/36288000 - s*(1/439084800 - s*(1/5748019200 - s/80951270400)))))))
  E1: -0.5772156649 - log(s) + s*(1 - s*(1/4 - s*(1/18 - s*(1/96 - s*tail))))
mesh: { box: [[-2, 2], [-2, 2]], cells: cells }
domain: 1 - hypot(x, y) # the water
exact: { u: exp(1/4)/4*(E1 - 1.0442826344) }
physics: { source: 0 }
boundary: { cut: { dirichlet: 0 } }
motion: { speed: -dn(u) }
time: { step: 1.5/cells, end: 1 }
measure:
  water: { integral: 1 }
  radius: { value: sqrt((16 - water)/pi) }
  length: { integral: 1, over: cut }
  squares: { integral: "(hypot(x, y) - sqrt(1 + t))^2", over: cut }
  front_error: { value: sqrt(squares/length) }
expect:
  radius: { kind: exact, value: sqrt(2), tolerance: 5e-3 }
