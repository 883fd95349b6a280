/** The methods in space, and what each can do. */
import { countsOf, type Kind } from "./basis.ts";
import { edgePotential } from "./edge_potential.ts";
import { CURLING, SCALAR, WHOLE } from "./edge_space.ts";
import { nodalPotential } from "./nodal_potential.ts";
import { scalarPotentials, tOmega } from "./t_omega.ts";
import type { VolumeMethod } from "./volume_method.ts";

export interface VolumeMethodEntry {
  discretise: VolumeMethod;
  /** The least and the greatest. Above the least, all but "nodal" need tetrahedra. */
  orders: [number, number];
  /** The studies in which it can have eddy currents. */
  eddies: string[];
  /** For the estimate of the memory: the unknowns and the points of each set of points that a cell has. */
  demands(order: number, corners: number, conducts: boolean): [number, number][];
}

/** On a cell with so many corners. */
function widthOf(kinds: Kind[], order: number, corners: number): number {
  const entities = [corners, 1.5 * corners, corners / 2 + 2, 1];
  return kinds.flatMap((kind) => countsOf(kind, order)).reduce(
    (total, count, k) => total + count * entities[k % 4],
    0,
  );
}

/** Of the rule for products of fields of a degree. */
const pointsFor = (degree: number, corners: number): number =>
  corners > 4 ? corners : [1, 4, 14, 64, 125][Math.max(0, degree)];

const ofH: VolumeMethodEntry["demands"] = (order, corners, conducts) =>
  conducts
    ? [[...SCALAR, ...CURLING], CURLING].map((
      kinds,
    ) => [widthOf(kinds, order, corners), pointsFor(Math.max(1, order), corners)])
    : [[widthOf(SCALAR, order, corners), pointsFor(order, corners)]];

export const VOLUME_METHODS: Record<"fem" | "t-omega" | "scalar-potential" | "nodal", VolumeMethodEntry> = {
  fem: {
    discretise: edgePotential,
    orders: [0, 4],
    eddies: ["harmonic", "transient", "periodic", "heating"],
    demands: (order, corners, conducts) => [
      [widthOf(CURLING, order, corners), pointsFor(order - 1, corners)],
      conducts ? [widthOf(WHOLE, order, corners), pointsFor(Math.max(1, order), corners)] : [0, 0],
    ],
  },
  "t-omega": { discretise: tOmega, orders: [0, 4], eddies: ["harmonic", "transient"], demands: ofH },
  "scalar-potential": {
    discretise: scalarPotentials,
    orders: [1, 5],
    eddies: [],
    demands: (order, corners) => ofH(order - 1, corners, false),
  },
  nodal: {
    discretise: nodalPotential,
    orders: [1, 2],
    eddies: [],
    demands: (order) => [[order === 1 ? 24 : 60, 27]],
  },
};
