// The rectangle [0, 2] x [0, 1] with a square hole. The cells come out clockwise.
// gmsh -2 channel.geo -format msh22 -o channel-2.2.msh; likewise msh41.
h = 0.4;
Point(1) = {0, 0, 0, h}; Point(2) = {2, 0, 0, h}; Point(3) = {2, 1, 0, h}; Point(4) = {0, 1, 0, h};
Point(5) = {0.5, 0.25, 0, h}; Point(6) = {1, 0.25, 0, h};
Point(7) = {1, 0.75, 0, h}; Point(8) = {0.5, 0.75, 0, h};
Point(9) = {5, 5, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 5};
Curve Loop(1) = {-4, -3, -2, -1}; Curve Loop(2) = {5, 6, 7, 8};
Plane Surface(1) = {1, 2};
Physical Curve("inlet") = {4};
Physical Curve("no slip") = {1, -3, 5, 6, 7, 8};
Physical Curve("hole") = {5, 6, 7, 8};
Physical Curve(17) = {2};
Physical Point("unused") = {9};
Physical Surface("fluid") = {1};
Physical Surface("again") = {1};
