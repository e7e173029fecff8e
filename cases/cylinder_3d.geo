// The section of the duct of cylinder_3d.toml.
H = 0.41;
edges = 48; // Faces are flat, so the cylinder becomes a prism with this many sides.
r = 0.05*(1 + (Pi/edges)^2/3); // With this radius, the prism has the cylinder's volume.

Point(1) = {0, 0, 0}; Point(2) = {2.5, 0, 0};
Point(3) = {2.5, H, 0}; Point(4) = {0, H, 0};
Point(5) = {0.5, 0, 0}; Point(6) = {0.5, H, 0};
Line(1) = {1, 5}; Line(2) = {5, 2}; Line(3) = {2, 3};
Line(4) = {3, 6}; Line(5) = {6, 4}; Line(6) = {4, 1};

Point(10) = {0.5, 0.2, 0};
Point(11) = {0.5 + r, 0.2, 0}; Point(12) = {0.5, 0.2 + r, 0};
Point(13) = {0.5 - r, 0.2, 0}; Point(14) = {0.5, 0.2 - r, 0};
Circle(11) = {11, 10, 12}; Circle(12) = {12, 10, 13};
Circle(13) = {13, 10, 14}; Circle(14) = {14, 10, 11};
Transfinite Curve{11:14} = edges/4 + 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Field[1] = MathEval;
Field[1].F = "0.008 + 0.5*(Sqrt((x - 0.5)^2 + (y - 0.2)^2) - 0.05)";
Background Field = 1;
Mesh.MeshSizeMax = 0.16;

Curve Loop(1) = {1:6}; Curve Loop(2) = {11:14};
Plane Surface(1) = {1, 2};
Recombine Surface{1};
Physical Curve("inlet") = {6};
Physical Curve("outlet") = {3};
Physical Curve("walls") = {1, 2, 4, 5};
Physical Curve("cylinder") = {11:14};
Physical Surface("fluid") = {1};
