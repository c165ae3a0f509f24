// An L-shaped shelf bracket with a rounded inner corner and a hole in its arm, in mm.
// The job sets the first three variables.
fillet = 12;
hole = 3.5;
thickness = 10;
reach = 80;
height = 60;
width = 30;

Point(1) = {0, 0, 0};
Point(2) = {thickness, 0, 0};
Point(3) = {thickness, height - 2 * thickness - fillet, 0};
Point(4) = {thickness + fillet, height - 2 * thickness - fillet, 0};
Point(5) = {thickness + fillet, height - 2 * thickness, 0};
Point(6) = {reach, height - thickness, 0};
Point(7) = {reach, height, 0};
Point(8) = {0, height, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Circle(3) = {3, 4, 5};
Line(4) = {5, 6};
Line(5) = {6, 7};
Line(6) = {7, 8};
Line(7) = {8, 1};
Curve Loop(1) = {1:7};

middle = height - 0.95 * thickness;
Point(10) = {32, middle, 0};
Point(11) = {32 + hole, middle, 0};
Point(12) = {32, middle + hole, 0};
Point(13) = {32 - hole, middle, 0};
Point(14) = {32, middle - hole, 0};
Circle(11) = {11, 10, 12};
Circle(12) = {12, 10, 13};
Circle(13) = {13, 10, 14};
Circle(14) = {14, 10, 11};
Curve Loop(2) = {11:14};
Plane Surface(1) = {1, 2};

// After the far face and the volume, Extrude lists one side face for each curve, in order.
solid[] = Extrude {0, 0, width} { Surface{1}; };
Physical Volume("body") = {solid[1]};
Physical Surface("tip") = {solid[6]};
Physical Surface("wall") = {solid[8]};

// The stress at the top of the hole needs small cells. They grow with the distance from there.
divisions = 20;
growth = 0.4;
Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g * Sqrt((x - 32)^2 + (y - %g)^2 + (z - 15)^2)", hole / divisions, growth, middle + hole);
// All around the hole they must follow its curve, with room to stretch.
Field[2] = MathEval;
Field[2].F = Sprintf("0.75 * Sqrt((x - 32)^2 + (y - %g)^2)", middle);
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
