// A cylinder in a channel, meshed with triangles. step-vms splits each into three quadrilaterals.

far = 0.05;   // Size of the triangles at the outer boundary,
near = 0.012; // and on the cylinder.

Point(1) = {0, 0, 0, far / 2};
Point(2) = {2.2, 0, 0, far};
Point(3) = {2.2, 0.41, 0, far};
Point(4) = {0, 0.41, 0, far / 2};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
EndFor

// Gmsh's arcs must be shorter than half a circle.
Point(5) = {0.2, 0.2, 0, near};
For i In {0:3}
  Point(6 + i) = {0.2 + 0.05 * Cos(i * Pi / 2), 0.2 + 0.05 * Sin(i * Pi / 2), 0, near};
EndFor
For i In {0:3}
  Circle(5 + i) = {6 + i, 5, 6 + (i + 1) % 4};
EndFor

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

// These names are the subsections of Boundaries in the .prm file.
Physical Curve("inlet", 1) = {4};
Physical Curve("outlet", 2) = {2};
Physical Curve("channel walls", 3) = {1, 3};
Physical Curve("cylinder", 4) = {5:8};
Physical Surface("fluid", 5) = {1};

// Second-order nodes keep the cylinder round.
Mesh.ElementOrder = 2;
