# The derivative of the contact functional by the radius of a trial circle, against its closed form.
format: 1
title: The shape derivative of membrane contact
source: "Sharma and Rangarajan, Int. J. Numer. Methods Eng. 117 (2019), examples 1 and 2"
seconds: 5
case: membrane-contact
set:
  let.eta: 0.5
  regions.contact.where: hypot(x, y) - eta
  optimize: { cost: J, parameters: [eta], check: true }
vary:
  obstacle:
    flat: { let.slope: 1.286444 }
    sphere:
      let.slope: 4.046261
      let.psi: 1/4 + 8/(3*exp(1)) - 3/(4*exp(2)) - sqrt(10/exp(2) - x^2 - y^2)
expect:
  - { metric: gradient.eta, kind: exact, value: slope, tolerance: 5e-4 }
  - { metric: taylor.order, kind: rate, min: 1.9 }
