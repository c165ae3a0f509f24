// Half of a tungsten tile around a copper cooling tube. x = 0 is its plane of symmetry. Units: mm.
bore = 6; tube = 8; half = 14; below = 12; above = 15;

Point(1) = {0, 0, 0};
For ring In {0:1}
  r = ring ? tube : bore; n = 10 * (ring + 1);
  Point(n) = {0, -r, 0};
  Point(n + 1) = {r, 0, 0};
  Point(n + 2) = {0, r, 0};
  Circle(n) = {n, 1, n + 1};
  Circle(n + 1) = {n + 1, 1, n + 2};
EndFor
Point(2) = {0, -below, 0};
Point(3) = {half, -below, 0};
Point(4) = {half, above, 0};
Point(5) = {0, above, 0};

Line(1) = {10, 20};
Line(2) = {22, 12};
Line(3) = {20, 2};
Line(4) = {2, 3};
Line(5) = {3, 4};
Line(6) = {4, 5};
Line(7) = {5, 22};
Curve Loop(1) = {1, 20, 21, 2, -11, -10};
Curve Loop(2) = {3, 4, 5, 6, 7, -21, -20};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Physical Surface("copper") = {1};
Physical Surface("tungsten") = {2};
Physical Curve("symmetry") = {1, 2, 3, 7};
Physical Curve("face") = {6};
Physical Curve("bore") = {10, 11};
Physical Point("foot") = {2};
