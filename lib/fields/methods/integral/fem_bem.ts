/** Edge elements in the matter, and boundary elements for all the air. Holes need no cuts, since K has a strip for each. */
import { EDGE, marked, marksOf } from "../../../mesh/volume/marks.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { addStiffnessProduct, pointsFrom, scatter } from "../../system/points.ts";
import { isotropicTerm, type LinearTerm } from "../../system/terms.ts";
import { batchesOf } from "../volume/batches.ts";
import { conductingParts, loadOfFlows } from "../volume/edge_potential.ts";
import { CURLING, EdgeSpace } from "../volume/edge_space.ts";
import { flowsOf } from "../volume/flow.ts";
import { combinationOf, matterOf } from "../volume/free_coils.ts";
import { partOf, strandsOf } from "../volume/parts.ts";
import { structureOf } from "../volume/structure.ts";
import type { VolumeMethod } from "../volume/volume_method.ts";
import { appliedOf, checkOpen, compressionOf, refuse, skinOf } from "./bodies.ts";
import { exteriorOf } from "./exterior.ts";
import { Traces } from "./traces.ts";

/** A field without curl that goes round a hole has no energy in the matter, so the sparse part gives its flux one. */
function fluxesInStrips(traces: Traces, size: number): LinearTerm[] {
  return traces.strips.map(({ currents }) => {
    const panels = [...currents.keys()], row = new Float64Array(size), { areas } = traces.skin.panels;
    scatter(
      traces.potential(panels, 1),
      Float64Array.from([...currents.values()].flat(), (part) => part / traces.unit),
      row,
    );
    const length = panels.reduce((total, t) => total + Math.sqrt(areas[t]), 0);
    return isotropicTerm(pointsFrom([[combinationOf(row)]], [1 / (MU0 * length)]), 1);
  });
}

export const femBem: VolumeMethod = (device, order, choices) => {
  const { mesh, regions, windings } = device,
    matter = matterOf(device),
    marks = marksOf(mesh, marked(matter));
  checkOpen(device, "fem-bem", true);
  for (const { name, surface } of regions) {
    if (surface) throw refuse("fem-bem", `"${name}" has a surfaceImpedance`, "eddy-bem");
  }
  const { firsts, size: inner } = new EdgeSpace(mesh, 0, { lowest: marks });
  const traces = new Traces(
    skinOf(device),
    (_, from, to) => firsts.lowest[EDGE][mesh.topology.edgeBetween(from, to)],
    () => true,
    inner,
  );
  const space = new EdgeSpace(mesh, 0, { lowest: marks }, {
    extras: traces.end - inner + appliedOf(device, 0).length,
  });
  const exterior = exteriorOf(device, traces, () => 0.5, traces.end, compressionOf(choices)),
    rings = fluxesInStrips(traces, space.size);
  const flows = flowsOf(device, 0), linkages = exterior.linkages;
  for (const [winding, pieces] of Map.groupBy(flows, ({ winding }) => winding)) {
    linkages.set(winding, combinationOf(loadOfFlows(space, pieces)));
  }
  const times = (parts: Float64Array[]): Float64Array[] =>
    exterior.nonlocal.times(parts).map((y, n) => {
      for (const { points } of rings) addStiffnessProduct(points, -1, parts[n], y);
      return y;
    });
  return {
    ...exterior,
    order,
    input: "b",
    standIns: [...exterior.standIns, ...rings],
    nonlocal: { ...exterior.nonlocal, times },
    magnetic: regions.flatMap((region) =>
      batchesOf(mesh, region.cells.filter((cell) => matter[cell]), 0).map((batch) =>
        partOf(device, region, batch, space.points(batch, CURLING, "curl"), false)
      )
    ),
    conducting: conductingParts(device, space, flows),
    strands: strandsOf(flows),
    carried: new Map(),
    linkages: new Map(windings.map((winding) => [winding, linkages.get(winding)!])),
    anchors: [],
    checks: [],
    structure: structureOf(space),
  };
};
