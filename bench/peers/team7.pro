// TEAM problem 7 at 50 Hz for GetDP: lowest-order edge elements with a tree gauge, and a potential in the plate.
// A small problem on the coil first takes the divergence out of its current. It writes the plate's loss to loss.txt.

Group {
  Plate = Region[1]; Coil = Region[2]; Air = Region[3]; Rim = Region[4];
  Domain = Region[{Plate, Coil, Air}];
}

Function {
  nu[] = 1 / (4e-7 * Pi);
  sigma[] = 3.526e7;
  // The way from the square on which the corners' centres lie.
  dx[] = X[] - Min[Max[X[], 0.144], 0.244];
  dy[] = Y[] - Min[Max[Y[], 0.05], 0.15];
  js[] = 2742 / (0.025 * 0.1) * Unit[Vector[-dy[], dx[], 0]];
}

Jacobian { { Name Volume; Case { { Region All; Jacobian Vol; } } } }

Integration { { Name Gauss; Case { { Type Gauss; Case {
  { GeoElement Tetrahedron; NumberOfPoints 4; }
} } } } }

Constraint {
  { Name Wall; Case { { Region Rim; Value 0; } } }
  { Name Tree; Case { { Region Domain; SubRegion Rim; Value 0; } } }
}

FunctionSpace {
  { Name Edges; Type Form1;
    BasisFunction { { Name w; NameOfCoef a; Function BF_Edge; Support Domain; Entity EdgesOf[All]; } }
    Constraint {
      { NameOfCoef a; EntityType EdgesOf; NameOfConstraint Wall; }
      { NameOfCoef a; EntityType EdgesOfTreeIn; EntitySubType StartingOn; NameOfConstraint Tree; }
    }
  }
  { Name Nodes; Type Form0;
    BasisFunction { { Name n; NameOfCoef p; Function BF_Node; Support Coil; Entity NodesOf[All]; } }
  }
  { Name Potential; Type Form0;
    BasisFunction { { Name n; NameOfCoef v; Function BF_Node; Support Plate; Entity NodesOf[All]; } }
  }
}

Formulation {
  { Name Correction; Type FemEquation;
    Quantity { { Name p; Type Local; NameOfSpace Nodes; } }
    Equation {
      Integral { [ Dof{d p}, {d p} ]; In Coil; Jacobian Volume; Integration Gauss; }
      Integral { [ 1e-6 * Dof{p}, {p} ]; In Coil; Jacobian Volume; Integration Gauss; }
      Integral { [ -js[], {d p} ]; In Coil; Jacobian Volume; Integration Gauss; }
    }
  }
  { Name Eddies; Type FemEquation;
    Quantity {
      { Name a; Type Local; NameOfSpace Edges; }
      { Name v; Type Local; NameOfSpace Potential; }
      { Name p; Type Local; NameOfSpace Nodes; }
    }
    Equation {
      Integral { [ nu[] * Dof{d a}, {d a} ]; In Domain; Jacobian Volume; Integration Gauss; }
      Integral { DtDof[ sigma[] * Dof{a}, {a} ]; In Plate; Jacobian Volume; Integration Gauss; }
      Integral { DtDof[ sigma[] * Dof{d v}, {a} ]; In Plate; Jacobian Volume; Integration Gauss; }
      Integral { DtDof[ sigma[] * Dof{a}, {d v} ]; In Plate; Jacobian Volume; Integration Gauss; }
      Integral { DtDof[ sigma[] * Dof{d v}, {d v} ]; In Plate; Jacobian Volume; Integration Gauss; }
      Integral { DtDof[ 1e-6 * sigma[] * Dof{v}, {v} ]; In Plate; Jacobian Volume; Integration Gauss; }
      Integral { [ {d p} - js[], {a} ]; In Coil; Jacobian Volume; Integration Gauss; }
    }
  }
}

Resolution {
  { Name Run;
    System {
      { Name P; NameOfFormulation Correction; Type Complex; Frequency 50; }
      { Name A; NameOfFormulation Eddies; Type Complex; Frequency 50; }
    }
    Operation { Generate[P]; Solve[P]; Generate[A]; Solve[A]; PostOperation[Loss]; }
  }
}

PostProcessing {
  { Name Fields; NameOfFormulation Eddies;
    Quantity {
      { Name loss; Value { Integral { [ sigma[] * SquNorm[Dt[{a}] + Dt[{d v}]] / 2 ]; In Plate; Jacobian Volume; Integration Gauss; } } }
    }
  }
}

PostOperation {
  { Name Loss; NameOfPostProcessing Fields; Operation { Print[ loss[Plate], OnGlobal, Format Table, File "loss.txt" ]; } }
}
