// TEAM problem 7, in metres: a plate with a hole under a racetrack coil. `scale` multiplies every element's size.
SetFactory("OpenCASCADE");
DefineConstant[scale = 1];

Box(1) = {0, 0, 0, 0.294, 0.294, 0.019};
Box(2) = {0.018, 0.018, 0, 0.108, 0.108, 0.019};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

Rectangle(101) = {0.094, 0, 0.049, 0.2, 0.2, 0.05};
Rectangle(102) = {0.119, 0.025, 0.049, 0.15, 0.15, 0.025};
BooleanDifference(103) = {Surface{101}; Delete;}{Surface{102}; Delete;};
coil[] = Extrude {0, 0, 0.1} {Surface{103};};

Box(10) = {-1.353, -1.353, -0.3, 3, 3, 0.749};
BooleanDifference(11) = {Volume{10}; Delete;}{Volume{3, coil[1]};};
Coherence;

Physical Volume("plate", 1) = {3};
Physical Volume("coil", 2) = {coil[1]};
Physical Volume("air", 3) = {11};
Physical Surface("rim", 4) = {Abs(CombinedBoundary{Volume{:};})};

Field[1] = Box;
Field[1].XMin = 0; Field[1].XMax = 0.294;
Field[1].YMin = 0; Field[1].YMax = 0.294;
Field[1].ZMin = 0; Field[1].ZMax = 0.019;
Field[1].VIn = 0.0062 * scale; Field[1].VOut = 0.3 * scale; Field[1].Thickness = 0.9;
Field[2] = Box;
Field[2].XMin = 0.094; Field[2].XMax = 0.294;
Field[2].YMin = 0; Field[2].YMax = 0.2;
Field[2].ZMin = 0.019; Field[2].ZMax = 0.149;
Field[2].VIn = 0.012 * scale; Field[2].VOut = 0.3 * scale; Field[2].Thickness = 0.9;
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
