import { COMPRESSIONS } from "../numerics/compression/operator.ts";
import { InputError } from "../numerics/errors.ts";
import type { VolumeMethodName } from "./methods/volume/methods.ts";
import type { Choices } from "./methods/volume/volume_method.ts";
import { checkKeys, readChoice, readNumber } from "../numerics/arguments.ts";
import type { HierarchyKind } from "../numerics/sparse/hierarchy.ts";
import type { Quantity } from "../numerics/units.ts";
import type { RegionNames } from "./problem/windings.ts";
import type { HarmonicSolution } from "./results/harmonic_solution.ts";
import type { ProbeOptions } from "./results/readings.ts";
import type { HeatingOptions } from "./heat/heating.ts";
import type { HeatingSolution } from "./heat/heating_solution.ts";
import type { StaticSolution } from "./results/static_solution.ts";
import type { TransientSolution } from "./results/transient_solution.ts";
import type { CheckpointOptions } from "./storage/checkpoint.ts";
import {
  checkStudyKeys,
  EFFORT_KEYS,
  type EffortOptions,
  PERIODIC_KEYS,
  readEffort,
  readFrequency,
  type TimeOptions,
  TRANSIENT_KEYS,
} from "./studies/options.ts";
import type { STARTS } from "./studies/start.ts";
import type { Effort } from "./studies/static.ts";
import type { SOLVERS } from "./system/solving.ts";

const STUDY_KEYS = {
  static: ["time", "start", "adapt"],
  harmonic: ["frequency"],
  transient: [...TRANSIENT_KEYS, "start", "keep", "forces", "checkpoint"],
  periodic: [...PERIODIC_KEYS, "keep", "forces"],
  "harmonic-balance": ["frequency", "harmonics", "keep", "forces"],
  heating: ["frequency", "end", "step", "rise", "ambient", "envelope"],
  conduction: [],
  scan: ["frequency", "offsets", "modes", "period"],
};

/** What {@linkcode solve} gives for each study. */
export interface Solutions<D extends 2 | 3 = 2> {
  static: StaticSolution<D>;
  harmonic: HarmonicSolution<D>;
  transient: TransientSolution<D>;
  periodic: TransientSolution<D>;
  "harmonic-balance": TransientSolution<D>;
  heating: HeatingSolution<D>;
}

export interface StudyOptions<Study extends keyof Solutions = keyof Solutions, D extends 2 | 3 = 2 | 3>
  extends EffortOptions, TimeOptions, HeatingOptions {
  study?: Study;
  probes?: Record<string, ProbeOptions>;
  forces?: readonly RegionNames[];
  keep?: boolean | number;
  start?: typeof STARTS[number] | StaticSolution<D> | TransientSolution<D>;
  time?: Quantity;
  checkpoint?: CheckpointOptions;
  /** For a harmonic balance: the highest multiple of the frequency. Default 7. */
  harmonics?: number;
}

/** The options of {@linkcode solve} in 2D. */
export interface SolveOptions<Study extends keyof Solutions = keyof Solutions>
  extends StudyOptions<Study, 2> {
  method?: "fem" | "scalar-potential" | "virtual-elements";
  order?: 1 | 2 | 3;
  form?: Choices["form"];
}

/** The options of {@linkcode solve} for a network or a section. */
export interface ReducedSolveOptions<Study extends keyof Solutions = keyof Solutions>
  extends StudyOptions<Study, 2> {
  method?: "reluctance-network" | "dual-mesh" | "delaunay" | "voronoi" | "fem";
}

/** When adaptive refinement stops, and how boldly it goes. */
export interface AdaptOptions {
  /** Of the estimated error in the energy norm, as a share. */
  tolerance?: number;
  /** No mesh with more nodes is solved on. Default 200 000. */
  maxUnknowns?: number;
  /** Each factor by which a cell's indicator is below the greatest spares one of its edges. 0 refines evenly. Default 0.6. */
  factor?: number;
}

/** The options of {@linkcode solve} in 3D. */
export interface VolumeSolveOptions<Study extends keyof Solutions = keyof Solutions>
  extends StudyOptions<Study, 3>, Choices {
  method?: VolumeMethodName;
  order?: number;
  solver?: typeof SOLVERS[number];
  preconditioner?: HierarchyKind;
  memory?: Quantity;
  adapt?: AdaptOptions;
}

const VOLUME_KEYS = [
  "solver",
  "preconditioner",
  "memory",
  "adapt",
  "compression",
  "precision",
  "model",
  "scheme",
  "basis",
];

const CHOICES = {
  compression: COMPRESSIONS,
  model: ["full", "impedance", "perfect"],
  scheme: ["h", "m"],
  basis: ["primal", "dual", "polyhedral"],
  form: ["potential", "mixed"],
};

/** `takes` are those of the method. */
export function readChoices(options: Choices, method: string, takes: string[] = []): Choices {
  return Object.fromEntries(
    (["precision", ...Object.keys(CHOICES)] as (keyof Choices)[]).filter((key) => options[key] !== undefined)
      .map((key) => {
        if (!takes.includes(key)) {
          throw new InputError(`solve: the method "${method}" takes no ${key} here. Leave it out.`);
        }
        const place = `solve: ${key}`;
        return [
          key,
          key === "precision"
            ? readNumber(options[key], "", place, { atLeast: 1e-7, atMost: 0.1 })
            : readChoice(options[key], CHOICES[key], place),
        ];
      }),
  );
}

/** What a study is, whatever it is of. */
export interface Plan {
  study: keyof typeof STUDY_KEYS;
  frequency?: number;
  effort: Effort;
}

export function readPlan(options: StudyOptions, inSpace: boolean): Plan {
  const keys = new Set([
    "study",
    "method",
    "order",
    "form",
    "probes",
    ...EFFORT_KEYS,
    ...Object.values(STUDY_KEYS).flat(),
    ...VOLUME_KEYS,
  ]);
  checkKeys(options, [...keys].filter((key) => inSpace || !VOLUME_KEYS.includes(key)), "solve: the options");
  const study = readChoice(
    options.study ?? "static",
    Object.keys(STUDY_KEYS) as Plan["study"][],
    "solve: study",
  );
  checkStudyKeys(options, study, STUDY_KEYS);
  const timed = (!["static", "transient", "conduction"].includes(study)) || options.frequency !== undefined;
  return {
    study,
    frequency: timed ? readFrequency(options, "solve") : undefined,
    effort: readEffort(options, "solve"),
  };
}
