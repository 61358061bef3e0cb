# The four oils of the source, at Reynolds numbers from 1.5 to 31.9. Its table of peak speeds and its
# curves differ by up to 4 %.
format: 1
title: Sphere settling in four oils
source: >-
  A. ten Cate, C. H. Nieuwstad, J. J. Derksen and H. E. A. Van den Akker, Particle imaging velocimetry
  experiments and lattice-Boltzmann simulations on a single sphere settling under gravity (2002)
seconds: 70
case: settling-sphere
set: { let.size: 0.002 }
vary:
  Re:
    "1.5": { let.rho: 970, let.mu: 0.373, let.U: 0.038, let.ratio: 0.947 }
    "4.1": { let.rho: 965, let.mu: 0.212, let.U: 0.060, let.ratio: 0.953 }
    "11.6": { let.rho: 962, let.mu: 0.113, let.U: 0.091, let.ratio: 0.959 }
    "31.9": { let.rho: 960, let.mu: 0.058, let.U: 0.128, let.ratio: 0.955 }
expect:
  - { metric: min.sphere.velocity.y, published: -ratio*U, tolerance: 0.05 }
tables:
  - { columns: [min.sphere.velocity.y] }
plots:
  - { kind: history, of: sphere.velocity.y }
  - { kind: history, of: sphere.y }
