Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3};
Extrude {0, 0.5, 0} { Curve{1}; Layers{1}; Recombine; }
Extrude {0, 0.5, 0} { Curve{3}; Layers{1}; }
Extrude {0, 0, 3} { Surface{6, 10}; Layers{1}; Recombine; }
side() = Surface In BoundingBox{0.9, -1, -1, 1.1, 2, 4};
Extrude {1, 0, 0} { Surface{side()}; }
Physical Volume("fluid", 1) = {1, 2};
Physical Volume("solid wall", 2) = {3, 4};
Physical Surface("inlet", 3) = Surface In BoundingBox{-1, -1, -1, 0.1, 2, 4};
Physical Surface("interface", 4) = side();
Mesh.MeshSizeMin = 10;
