// Curved quadrilaterals round a hole, with the top paired to the bottom.
// gmsh -2 ring.geo -bin -order 2 -format msh22 -o ring-2.2.msh; likewise msh41.
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 2, 0}; Point(4) = {0, 2, 0};
Point(5) = {1, 1, 0}; Point(6) = {1.5, 1, 0}; Point(7) = {1, 1.5, 0};
Point(8) = {0.5, 1, 0}; Point(9) = {1, 0.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {4, 1};
Circle(5) = {6, 5, 7}; Circle(6) = {7, 5, 8}; Circle(7) = {8, 5, 9}; Circle(8) = {9, 5, 6};
Transfinite Curve{1:8} = 3;
Curve Loop(1) = {1, 2, -3, 4}; Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};
Recombine Surface{1};
Periodic Curve{3} = {1} Translate{0, 2, 0};
Physical Curve("Einlaß") = {4};
Physical Curve("ends") = {1, 3};
Physical Surface(1) = {1};
