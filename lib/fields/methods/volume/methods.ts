/** The methods in space, and what each can do. */
import { surfaceCurrents } from "../integral/eddy_bem.ts";
import { femBem } from "../integral/fem_bem.ts";
import { volumeIntegral } from "../integral/volume_integral.ts";
import { countsOf, type Kind } from "./basis.ts";
import { edgePotential } from "./edge_potential.ts";
import { CURLING, SCALAR, WHOLE } from "./edge_space.ts";
import { nodalPotential } from "./nodal_potential.ts";
import { scalarPotentials, tOmega, virtualPolyhedra } from "./t_omega.ts";
import type { Choices, VolumeMethod } from "./volume_method.ts";

export interface VolumeMethodEntry {
  discretise: VolumeMethod;
  /** Whether the air has no unknowns. It then needs straight tetrahedra. */
  open?: boolean;
  straight?: boolean;
  /** The studies that it is for, if not all; and the options that only it takes. */
  studies?: string[];
  choices?: (keyof Choices)[];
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

const ofLowest: VolumeMethodEntry["demands"] = (
  _,
  corners,
  conducts,
) => [[1.5 * corners, pointsFor(0, corners)], [conducts ? 1.5 * corners : 0, 4]];
const COMPRESSING: (keyof Choices)[] = ["compression", "precision"];
const ON_SURFACES = {
  discretise: surfaceCurrents,
  open: true,
  studies: ["harmonic", "heating"],
  eddies: ["harmonic", "heating"],
  demands: ofLowest,
};

export type VolumeMethodName =
  | "fem"
  | "t-omega"
  | "scalar-potential"
  | "nodal"
  | "volume-integral"
  | "fem-bem"
  | "eddy-bem"
  | "thin-shell"
  | "geometric"
  | "virtual-elements";

export const VOLUME_METHODS: Record<VolumeMethodName, VolumeMethodEntry> = {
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
  geometric: {
    discretise: (device, order, { basis = "primal" }) => edgePotential(device, order, { basis }),
    straight: true,
    choices: ["basis"],
    orders: [0, 0],
    eddies: ["harmonic", "transient", "periodic"],
    demands: ofLowest,
  },
  "virtual-elements": {
    discretise: virtualPolyhedra,
    straight: true,
    orders: [1, 1],
    eddies: [],
    demands: (_, corners) => [[corners, corners]],
  },
  "volume-integral": {
    discretise: volumeIntegral,
    open: true,
    studies: ["static"],
    choices: [...COMPRESSING, "scheme"],
    orders: [0, 0],
    eddies: [],
    demands: ofLowest,
  },
  "fem-bem": {
    discretise: femBem,
    open: true,
    choices: COMPRESSING,
    orders: [0, 0],
    eddies: ["harmonic", "transient", "periodic", "heating"],
    demands: ofLowest,
  },
  "eddy-bem": { ...ON_SURFACES, choices: [...COMPRESSING, "model"], orders: [2, 2] },
  "thin-shell": { ...ON_SURFACES, choices: [...COMPRESSING, "model"], orders: [1, 2] },
};
