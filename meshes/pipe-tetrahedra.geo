// A straight pipe along x, of radius 0.5 and length 2, in tetrahedra of one size.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 2, 0, 0, 0.5};
Mesh.MeshSizeMin = 0.15;
Mesh.MeshSizeMax = 0.15;

Physical Volume("fluid") = {1};
Physical Surface("wall") = {1};
Physical Surface("outlet") = {2};
Physical Surface("inlet") = {3};
