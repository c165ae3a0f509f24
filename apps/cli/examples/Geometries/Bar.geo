// A straight bar of length 10.
Point(1) = {0, 0, 0, 10};
Point(2) = {10, 0, 0, 10};
Line(1) = {1, 2};

Physical Point("left", 1) = {1};
Physical Point("right", 2) = {2};
Physical Curve("bar", 100) = {1};
