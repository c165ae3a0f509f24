// The cross-section of a finned heat sink on a spreader, in m.
fins = 7;
pitch = 8e-3;
fin = 2.5e-3;
tall = 22e-3;
base = 3e-3;
spreader = 2.5e-3;
chip = 16e-3;
span = (fins - 1) * pitch + fin;

// The comb, from right to left.
For i In {0:fins - 1}
  right = span - i * pitch;
  Point(4 * i + 1) = {right, (i == 0) ? 0 : base, 0};
  Point(4 * i + 2) = {right, base + tall, 0};
  Point(4 * i + 3) = {right - fin, base + tall, 0};
  Point(4 * i + 4) = {right - fin, (i == fins - 1) ? 0 : base, 0};
EndFor
last = 4 * fins;
For p In {1:last}
  Line(p) = {p, p % last + 1};
EndFor
Curve Loop(1) = {1:last};
Plane Surface(1) = {1};

Point(101) = {0, -spreader, 0};
Point(102) = {(span - chip) / 2, -spreader, 0};
Point(103) = {(span + chip) / 2, -spreader, 0};
Point(104) = {span, -spreader, 0};
Line(101) = {last, 101};
Line(102) = {101, 102};
Line(103) = {102, 103};
Line(104) = {103, 104};
Line(105) = {104, 1};
Curve Loop(2) = {101:105, -last};
Plane Surface(2) = {2};

Physical Surface("fins") = {1};
Physical Surface("spreader") = {2};
Physical Curve("air") = {1:last - 1};
Physical Curve("chip") = {103};
Physical Curve("casing") = {101, 102, 104, 105};
