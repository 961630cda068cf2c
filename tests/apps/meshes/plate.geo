// A trapezoid of area 2.5, in unstructured quadrilaterals.
Point(1) = {0, 0, 0, 0.6};
Point(2) = {2, 0, 0, 0.6};
Point(3) = {2, 1.5, 0, 0.6};
Point(4) = {0, 1, 0, 0.6};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};
Recombine Surface{1};

Physical Curve("left side", 1) = {4};
Physical Curve("right", 2) = {2};
Physical Curve("walls", 3) = {1, 3};
Physical Surface("steel", 7) = {1};
