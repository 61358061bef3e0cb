// A prism of height 2 over the triangle (0, 0), (1, 0), (0, 1).
// gmsh -3 wedge.geo -format msh22 -o wedge-2.2.msh; likewise msh41.
h = 0.7;
Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {0, 1, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1, 2, 3};
Plane Surface(1) = {1};
made[] = Extrude {0, 0, 2} { Surface{1}; };
Physical Surface("ends") = {1, made[0]};
Physical Surface("slope") = {made[3]};
Physical Volume("solid") = {made[1]};
