import type { Material } from "../../../materials/contract.ts";
import { readMaterial } from "../../../materials/model.ts";
import { trianglesOfFace } from "../../../mesh/volume/cell_shapes.ts";
import { findPolygons, type VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import { checkKeys, NOT_NEGATIVE, POSITIVE, readNumber } from "../../../numerics/arguments.ts";
import type { Quantity } from "../../../numerics/units.ts";
import { AIR, entriesOf, type Medium, mediumOf } from "../regions.ts";

/** A thin sheet, of which a surface of the mesh is the middle. */
export interface SheetOptions {
  thickness: Quantity;
  conductivity?: Quantity;
  material?: Material;
}

export interface Sheet extends Medium {
  thickness: number;
  triangles: number[][];
}

export function readSheets(mesh: VolumeMesh, given: Record<string, SheetOptions> | undefined): Sheet[] {
  return entriesOf(given, "solve: sheets").map(([name, options]) => {
    const place = `solve: sheets.${name}`;
    checkKeys(options, ["thickness", "conductivity", "material"], place);
    const material = "material" in options ? readMaterial(options.material, `${place}.material`) : AIR;
    return {
      ...mediumOf(
        name,
        material,
        readNumber(options.conductivity ?? 0, "S/m", `${place}.conductivity`, NOT_NEGATIVE),
      ),
      thickness: readNumber(options.thickness, "m", `${place}.thickness`, POSITIVE),
      triangles: findPolygons(mesh, name, "solve: sheets").flatMap(trianglesOfFace),
    };
  });
}
