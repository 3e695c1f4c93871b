// Gartling's backward-facing step: the inflow enters through the upper half of a long channel.
// Transfinite curves and Recombine give a structured mesh of quadrilaterals.

length = 30;

For j In {0:2}
  Point(1 + j) = {0, (j - 1) / 2, 0};
  Point(4 + j) = {length, (j - 1) / 2, 0};
  Line(1 + j) = {1 + j, 4 + j};
EndFor
For j In {0:1}
  Line(4 + j) = {1 + j, 2 + j};
  Line(6 + j) = {4 + j, 5 + j};
  Curve Loop(1 + j) = {1 + j, 6 + j, -(2 + j), -(4 + j)};
  Plane Surface(1 + j) = {1 + j};
EndFor

// The counts are of points: one more than the cells.
Transfinite Curve{1:3} = 151 Using Progression 1.012;
Transfinite Curve{4:7} = 11;
Transfinite Surface{1, 2};
Recombine Surface{1, 2};

Physical Curve("inlet") = {5};
Physical Curve("step") = {4};
Physical Curve("floor") = {1};
Physical Curve("ceiling") = {3};
Physical Curve("outlet") = {6, 7};
Physical Surface("fluid") = {1, 2};
