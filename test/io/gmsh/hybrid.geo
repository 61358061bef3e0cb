// gmsh -3 hybrid.geo -bin -order 2 -format msh22 -o hybrid-2.2.msh; likewise msh41.
// Three unit cubes: of hexahedra, of prisms, and of tetrahedra and pyramids.
Point(1) = {0, 0, 0}; Point(2) = {0, 1, 0}; Line(1) = {1, 2};
Transfinite Curve{1} = 3;
a[] = Extrude {1, 0, 0} { Curve{1}; Layers{2}; Recombine; };
b[] = Extrude {1, 0, 0} { Curve{a[0]}; Layers{2}; };
c[] = Extrude {0, 0, 1} { Surface{a[1]}; Layers{2}; Recombine; };
d[] = Extrude {0, 0, 1} { Surface{b[1]}; Layers{2}; Recombine; };
e[] = Extrude {0, 0, 1} { Surface{c[0]}; };
Mesh.MeshSizeMin = 1;
Physical Surface("floor") = {a[1], b[1]};
Physical Volume("all") = {c[1], d[1], e[1]};
