problem: stokes
mesh: { box: [[-1, 1], [-1, 1], [-1, 1]], cells: 8, grade: { h: 0.05 } }
bodies:
  ball: { shape: { file: ball.stl, scale: 0.25 } }
boundary:
  left: { dirichlet: [1, 0, 0] }
  right: outflow
  box: slip
