// The core of three-limb.geo with linear iron and 1 A in the first winding. Writes that winding's linkage.
Group {
  Iron = Region[1]; Go = Region[11]; Back = Region[12]; Coil = Region[{Go, Back}]; Rim = Region[100];
  Vacuum = Region[{2, 11:14}]; Domain = Region[{Iron, Vacuum}];
}
Function {
  nu[Vacuum] = 1 / (4e-7 * Pi); nu[Iron] = 1 / (4e-4 * Pi);
  density[Go] = Vector[0, 0, 90 / 5.7e-4]; density[Back] = Vector[0, 0, -90 / 5.7e-4];
}
Jacobian { { Name Plane; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name Centroid; Case { { Type Gauss; Case { { GeoElement Triangle; NumberOfPoints 1; } } } } } }
Constraint { { Name Wall; Case { { Region Rim; Value 0; } } } }
FunctionSpace {
  { Name Potential; Type Form1P;
    BasisFunction { { Name w; NameOfCoef a; Function BF_PerpendicularEdge; Support Domain; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef a; EntityType NodesOf; NameOfConstraint Wall; } } }
}
Formulation {
  { Name Static; Type FemEquation;
    Quantity { { Name a; Type Local; NameOfSpace Potential; } }
    Equation {
      Galerkin { [ nu[] * Dof{d a}, {d a} ]; In Domain; Jacobian Plane; Integration Centroid; }
      Galerkin { [ -density[], {a} ]; In Coil; Jacobian Plane; Integration Centroid; }
    }
  }
}
Resolution {
  { Name Run; System { { Name S; NameOfFormulation Static; } } Operation { Generate[S]; Solve[S]; PostOperation[Linkage]; } }
}
PostProcessing {
  { Name Results; NameOfFormulation Static;
    Quantity { { Name linkage; Value { Integral { [ density[] * {a} ]; In Coil; Jacobian Plane; Integration Centroid; } } } } }
}
PostOperation {
  { Name Linkage; NameOfPostProcessing Results; Operation { Print[ linkage[Coil], OnGlobal, Format Table, File "linkage.txt" ]; } }
}
