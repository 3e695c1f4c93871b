// The unit cube in unstructured hexahedra, four from each tetrahedron. Its lid is named as a box's.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};

lid() = Surface In BoundingBox{-0.1, 0.9, -0.1, 1.1, 1.1, 1.1};
walls() = Surface{:};
walls() -= lid();

MeshSize{PointsOf{Volume{1};}} = 0.08;
Mesh.SubdivisionAlgorithm = 2;

Physical Surface("ymax") = {lid()};
Physical Surface("walls") = {walls()};
Physical Volume("fluid") = {1};
