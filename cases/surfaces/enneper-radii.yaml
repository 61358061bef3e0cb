# Up to R = 1 the iterates go back to Enneper's own surface, of the area π(R² + R⁴ + R⁶/3).
format: 1
title: Enneper's surface, where it is stable and where it is not
seconds: 3
case: enneper
vary:
  wire:
    stable: { let.R: 0.8, let.least: 3.5719322041 }
    unstable: {}
expect:
  - { metric: area, kind: exact, value: least, tolerance: 0.005/13.741 }
