/** Eddy currents from surfaces alone: solids in full, by their impedance or as perfect conductors, and thin sheets. */
import { dot } from "../../../numerics/arrays.ts";
import type { Complex } from "../../../numerics/complex.ts";
import { AIR, mediumOf, type Region } from "../../problem/regions.ts";
import { impedanceCurve } from "../../skin_effect/half_space.ts";
import { fieldsOf, type Points } from "../../system/points.ts";
import type { MagneticPart } from "../method.ts";
import { surfaceMedium } from "../surface_impedance.ts";
import type { OpenSpace, VolumeDiscretisation, VolumeMethod } from "../volume/volume_method.ts";
import { blocksOf } from "./blocks.ts";
import { checkOpen, compressionOf, lazily, skinOf } from "./bodies.ts";
import { exteriorOf } from "./exterior.ts";
import { addInteriorProduct, interiorRows } from "./interior.ts";
import { type Piece, piecesOf } from "./pieces.ts";
import { inverseOf } from "./symbols.ts";
import { Traces } from "./traces.ts";
import { byRepresentation, underSurface } from "./within.ts";

/** The parts that have a law of their own at each point. */
function surfacesOf(
  traces: Traces,
  { medium, panels, solid, stiffness, compliance, conductor }: Piece,
  frequency?: number,
): MagneticPart[] {
  const partOf = (points: Points, slope: Complex): MagneticPart => (
    {
      points,
      medium: {
        ...mediumOf(medium.name, AIR),
        affine: false,
        lossless: false,
        surface: true,
        reluctivity: () => [slope, slope],
      },
    }
  );
  if (solid) {
    return stiffness && !conductor
      ? [{ medium: surfaceMedium(medium as Region, frequency), points: traces.potential(panels, 2) }]
      : [];
  }
  return [
    ...stiffness ? [partOf(traces.potential(panels, 2), stiffness(0))] : [],
    ...compliance?.(0).abs ? [partOf(traces.current(panels), compliance(0).times(-1))] : [],
  ];
}

/** Poynting's flow into each panel. */
function sinkOf(
  traces: Traces,
  { medium: { name }, panels }: Piece,
  omega: number,
): NonNullable<VolumeDiscretisation["sinks"]>[0] {
  const points = traces.current(panels), potential = traces.potential(panels, 1);
  return {
    name,
    points,
    powers(re, im): Float64Array {
      const [[uRe, uIm], [kRe, kIm]] = [potential, points].map((own) =>
          [re, im].map((x) => fieldsOf(own, x))
        ),
        at = (list: Float64Array, n: number): Float64Array => list.subarray(3 * n, 3 * n + 3);
      return points.volumes.map((area, n) =>
        area * omega / 2 * (dot(at(uIm, n), at(kRe, n)) - dot(at(uRe, n), at(kIm, n)))
      );
    },
  };
}

export const surfaceCurrents: VolumeMethod = (device, order, choices) => {
  checkOpen(device, device.sheets.length > 0 ? "thin-shell" : "eddy-bem");
  const skin = skinOf(device),
    pieces = piecesOf(device, skin, order, choices),
    { twins } = skin.surface.topology,
    frequency = device.frequency ?? 1,
    omega = 2 * Math.PI * frequency;
  const pieceOf = (t: number): Piece => pieces.find(({ medium }) => medium === skin.owners[t])!,
    edges = new Int32Array(twins.length).fill(-1);
  let count = 0;
  twins.forEach((twin, side) =>
    twin > side && [side, twin].every((own) => pieceOf(Math.floor(own / 3)).stiffness) &&
    (edges[side] = edges[twin] = count++)
  );
  const traces = new Traces(skin, (side) => edges[side], (t) => !!pieceOf(t).compliance, count);
  const exterior = exteriorOf(
      device,
      traces,
      (t) => pieceOf(t).solid && !pieceOf(t).conductor ? 0.5 : 0,
      traces.end,
      compressionOf(choices),
    ),
    { size } = exterior;
  const conductors = pieces.flatMap(({ conductor, panels }) =>
    conductor && conductor.panels[0] === panels[0] ? [conductor] : []
  );
  const interior = lazily(() => conductors.flatMap((conductor) => interiorRows(traces, conductor, size)));
  const inverses = lazily(() =>
    pieces.flatMap((piece) => blocksOf(traces, piece, size)).map((block) => inverseOf(block, size))
  );
  const surfaces = pieces.map((piece) => surfacesOf(traces, piece, frequency)),
    sinks = pieces.map((piece) => piece.conductor ? [sinkOf(traces, piece, omega)] : []);
  const inside: OpenSpace["inside"] = (point, state) => {
    const { panel, height } = skin.panels.nearest(point),
      { conductor, stiffness, medium: { material, conductivity } } = pieceOf(panel);
    if (conductor && -height > 0.3 * skin.panels.balls[4 * panel + 3]) {
      return byRepresentation(traces, conductor, point, state, omega);
    }
    return stiffness
      ? underSurface(
        traces,
        panel,
        Math.max(0, -height),
        state,
        omega,
        conductivity,
        impedanceCurve(material, conductivity, frequency).atH,
      )
      : Array(9).fill(0);
  };
  return {
    ...exterior,
    order,
    input: "b",
    magnetic: [],
    conducting: [],
    strands: [],
    carried: new Map(),
    anchors: [],
    checks: pieces.flatMap(({ check }) => check ?? []),
    surfaces: surfaces.flat(),
    sinks: sinks.flat(),
    structure: {
      lowest: size,
      interior: size,
      owners: new Int32Array(),
      gradients: new Uint8Array(),
      subspaces: () => [],
    },
    nonlocal: {
      turned: exterior.nonlocal.turned,
      times(parts): Float64Array[] {
        const images = exterior.nonlocal.times(parts);
        if (conductors.length > 0) addInteriorProduct(interior(), traces.first, parts, images);
        return images;
      },
      invert(parts): Float64Array[] {
        const images = parts.map(() => new Float64Array(size));
        for (const addInverse of inverses()) addInverse(parts, images);
        return images;
      },
    },
    open: {
      ...exterior.open,
      inside,
      skins: pieces.flatMap(({ medium: region, panels }, n) => {
        const nodes = Array.from(
          panels,
          (t) => [0, 1, 2].map((k) => skin.surface.nodes[skin.surface.triangles[3 * t + k]]),
        );
        return [...surfaces[n], ...sinks[n]].map(({ points }) => ({ region, points, panels, nodes }));
      }),
    },
  };
};
