# At the radius 3.5 the cost and its derivative follow from Bessel functions. The estimated relative error of the
# slope, over the true one, is the effectivity. The last variant is the slope along the paper's gradient in H¹.
format: 1
title: The slope of the tomography's cost, and the estimate of its error
source: "Giacomini, An equilibrated fluxes approach to the certified descent algorithm, section 7.1"
seconds: 60
case: tomography-disc
set: { let.rho: 3.5, mesh.cells: null, element.order: 1 }
vary:
  variant:
    linear, coarse: { mesh.h: 1/4, optimize: &radius { cost: J, parameters: [rho], iterations: 0 }, adapt.cycles: 0 }
    linear, fine: { mesh.h: 1/8, optimize: *radius, adapt.cycles: 0 }
    quadratic: { element.order: 2, mesh.h: 1/4, optimize: *radius, adapt.cycles: 0 }
    gradient:
      element.order: 2
      mesh.h: 1/4
      adapt: null
      optimize: { cost: J, shape: inside, method: flow, hold: "5 - hypot(x, y)", metric: { length: 1 } }
      time: { scheme: bdf1, step: 1e-3, end: 1e-3 }
expect:
  - { metric: J, where: { variant: quadratic }, kind: exact, value: 0.02223209, tolerance: 3e-3 }
  - { metric: gradient.rho, where: { variant: quadratic }, kind: exact, value: -0.03621695, tolerance: 3e-3 }
  - metric: correction/slope/(-0.03621695/gradient.rho-1)
    where: { variant: ["linear, coarse", "linear, fine", quadratic] }
    kind: property
    min: 0.8
    max: 1.25
  - { metric: slope, where: { variant: gradient }, kind: exact, value: -3.085e-5, tolerance: 0.05 }
