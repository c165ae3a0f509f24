// A quarter of a coolant tube with two tapered fins. x = 0 and y = 0 are planes of symmetry. Units: mm.
bore = 5; tube = 7; span = 80; root = 1.5; tip = 0.5; fillet = 4;

// The fillet touches the tube and the root of the fin.
cy = root + fillet; cx = Sqrt((tube + fillet)^2 - cy^2); s = tube / (tube + fillet);
Point(1) = {0, 0, 0};
Point(2) = {bore, 0, 0};
Point(3) = {span, 0, 0};
Point(4) = {span, tip, 0};
Point(5) = {cx, root, 0};
Point(6) = {cx, cy, 0};
Point(7) = {s * cx, s * cy, 0};
Point(8) = {0, tube, 0};
Point(9) = {0, bore, 0};

Line(1) = {2, 3};
Line(2) = {3, 4};
Line(3) = {4, 5};
Circle(4) = {5, 6, 7};
Circle(5) = {7, 1, 8};
Line(6) = {8, 9};
Circle(7) = {9, 1, 2};
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

Physical Surface("panel") = {1};
Physical Curve("bore") = {7};
Physical Curve("skin") = {3, 4, 5};
Physical Curve("tip") = {2};
