format: 1
title: A drop draws back to a contact angle of 120°
seconds: 4
case: sessile-drop
set: { let.angle: 2*pi/3 }
expect:
  - { metric: height, kind: exact, value: R*(1 - cos(angle)), tolerance: 0.01 }
  - { metric: base, kind: exact, value: 2*R*sin(angle), tolerance: 0.01 }
