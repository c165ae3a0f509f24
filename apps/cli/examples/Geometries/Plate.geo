// A 12 x 8 plate with three bolt holes, in mm.
width = 12;
height = 8;

Point(1) = {0, 0, 0};
Point(2) = {width, 0, 0};
Point(3) = {width, height, 0};
Point(4) = {0, height, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};

holeX[] = {3.2, 7.4, 9.6};
holeY[] = {4.6, 2.6, 5.8};
radius[] = {1.7, 1.2, 0.8};
rims[] = {};
For i In {0:2}
  c = 10 * (i + 1);
  Point(c) = {holeX[i], holeY[i], 0};
  For k In {1:3}
    Point(c + k) = {holeX[i] + radius[i] * Cos(2 * Pi * k / 3), holeY[i] + radius[i] * Sin(2 * Pi * k / 3), 0};
  EndFor
  For k In {1:3}
    Circle(c + k) = {c + k, c, c + k % 3 + 1};
  EndFor
  Curve Loop(i + 2) = {c + 1:c + 3};
  rims[] += {c + 1:c + 3};
EndFor
Plane Surface(1) = {1:4};

Physical Surface("plate", 100) = {1};
Physical Curve("bottom", 111) = {1};
Physical Curve("right", 112) = {2};
Physical Curve("top", 113) = {3};
Physical Curve("left", 114) = {4};
Physical Curve("holes", 115) = {rims[]};

Mesh.MshFileVersion = 2.2;
