// A sphere of diameter 1 in a box, meshed with tetrahedra. step-vms splits each into four hexahedra.

SetFactory("OpenCASCADE");
Box(1) = {-4, -4, -4, 12, 8, 8};
Sphere(2) = {0, 0, 0, 0.5};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

// Surfaces are picked by place, because their numbers change with the Gmsh version.
sphere() = Surface In BoundingBox{-0.6, -0.6, -0.6, 0.6, 0.6, 0.6};
inlet() = Surface In BoundingBox{-4.1, -5, -5, -3.9, 5, 5};
outlet() = Surface In BoundingBox{7.9, -5, -5, 8.1, 5, 5};
sides() = Surface{:};
sides() -= {sphere(), inlet(), outlet()};

MeshSize{PointsOf{Volume{3};}} = 1.5;
MeshSize{PointsOf{Surface{sphere()};}} = 0.15;

Physical Surface("inlet") = {inlet()};
Physical Surface("outlet") = {outlet()};
Physical Surface("sides") = {sides()};
Physical Surface("sphere") = {sphere()};
Physical Volume("fluid") = {3};
