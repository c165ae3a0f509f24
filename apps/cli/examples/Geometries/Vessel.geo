// Half of a pressure vessel with a torispherical head, as a section through its axis. x is the radius. Units: mm.
radius = 200; wall = 10; length = 250; knuckle = 50; crown = 400;

// The crown meets the knuckle on the line through their centres.
s = (radius - knuckle) / (crown - knuckle); c = Sqrt(1 - s * s);
centre = length - (crown - knuckle) * c;
Point(1) = {radius - knuckle, length, 0};
Point(2) = {0, centre, 0};

// The inner side, and then the outer one.
For side In {0:1}
  t = side * wall; n = 10 * (side + 1);
  Point(n) = {radius + t, 0, 0};
  Point(n + 1) = {radius + t, length, 0};
  Point(n + 2) = {(crown + t) * s, centre + (crown + t) * c, 0};
  Point(n + 3) = {0, centre + crown + t, 0};
  Line(n) = {n, n + 1};
  Circle(n + 1) = {n + 1, 1, n + 2};
  Circle(n + 2) = {n + 2, 2, n + 3};
EndFor
Line(1) = {10, 20};
Line(2) = {23, 13};
Curve Loop(1) = {1, 20, 21, 22, 2, -12, -11, -10};
Plane Surface(1) = {1};

Physical Surface("steel") = {1};
Physical Curve("middle") = {1};
Physical Curve("inside") = {10, 11, 12};
Physical Curve("knuckle") = {11};
Physical Curve("outside") = {20, 21, 22};
