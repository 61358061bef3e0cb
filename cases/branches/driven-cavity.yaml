# The lid-driven cavity in the paper's unknowns: the stream function psi and the vorticity w = −Δ psi.
# The velocity is (∂psi/∂y, −∂psi/∂x). Its tangential part enters weakly, and a penalty holds psi = 0.
format: 1
problem: custom
title: The driven cavity up to Re 1000, by least squares
source: "Glowinski, Keller and Reinhart, INRIA report 141 (1982), example 5. The paper has pictures alone: the value is the usual one of later work"
seconds: 8
let: { Re: 10, velocity: "[diff(psi, y), -diff(psi, x)]" }
mesh: { box: [[0, 1], [0, 1]], cells: 16 }
spaces: { psi: { test: phi }, w: { test: q } }
terms:
  transport: { integral: "Re*(diff(w, t) + dot(velocity, grad(w)))*phi + dot(grad(w), grad(phi))" }
  curl: { integral: "dot(grad(psi), grad(q)) - w*q" }
  lid: { integral: -q, over: top }
  walls: { integral: 1e10*psi*phi, over: box }
measure: { vortex: { max: -psi } }
continuation: { parameter: Re, step: 100, until: { Re: 1000 }, method: least-squares }
expect:
  vortex: { kind: published, value: 0.1189, tolerance: 0.02 }
  index: { kind: property, max: 0 }
