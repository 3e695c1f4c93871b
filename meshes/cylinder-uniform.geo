// The channel of cylinder.geo in triangles of one size, as a start for refinement.

Include "cylinder.geo";

Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeMin = 0.1;
Mesh.MeshSizeMax = 0.1;
