/** What a core's section and a network share: windings that only link flux, a circuit, and results by name. */
import type { Mesh } from "../../mesh/mesh.ts";
import { POSITIVE, readNumber, suggest } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import { wire } from "../circuit/stamps.ts";
import type { ElementOptions } from "../circuit/netlist.ts";
import type { Settings } from "../discretise.ts";
import type { Discretisation, MagneticPart } from "../methods/method.ts";
import { readElements } from "../problem/problem.ts";
import { entriesOf } from "../problem/regions.ts";
import { readWindingBranch, type Winding, type WindingBasics } from "../problem/windings.ts";
import { type ProbeOptions, type Reading, Readings } from "../results/readings.ts";
import { couple } from "../system/equations.ts";
import { fieldsAt } from "../system/state.ts";

export interface Wound {
  windings?: Record<string, Omit<WindingBasics, "solid">>;
  circuit?: Record<string, ElementOptions>;
}

export function readWindings({ windings }: Wound, frequency?: number): (Winding & { turns: number })[] {
  return entriesOf(windings, "solve: windings").map(([name, options]) => {
    const branch = readWindingBranch(name, options, [], frequency), place = `solve: windings.${name}`;
    if ((options as WindingBasics).solid) {
      throw new InputError(`${place} has no shape here, so it cannot be solid. Leave that out.`);
    }
    return { branch, solid: false, turns: readNumber(options.turns ?? 1, "", `${place}.turns`, POSITIVE) };
  });
}

/** A branch or a region, as weights on some of a part's points. */
export interface Member {
  part: MagneticPart;
  /** Σ area·B is its flux, and Σ length·H its magnetomotive force. */
  points: { point: number; area: number; length: number }[];
}

export class ReducedReadings extends Readings {
  readonly inSpace = false;

  /** `section` is the mesh of a core's section. */
  constructor(
    problem: Wound,
    field: Discretisation,
    private readonly members: Map<string, Member>,
    { steady, tolerance, probes }: Settings,
    frequency?: number,
    section?: Mesh,
  ) {
    const windings = [...field.linkages.keys()],
      elements = readElements(problem.circuit, windings, frequency);
    super(
      {
        windings,
        elements,
        boundaries: [],
        get mesh(): Mesh {
          if (section) return section;
          throw new InputError("mesh: a network has none. Ask for the flux, mmf or probe of a branch.");
        },
      },
      couple(field, wire(field, elements, steady), { tolerance }),
      undefined,
    );
    if (probes !== undefined) {
      throw new InputError(
        "solve: here each branch or region is a probe under its own name. Leave probes out.",
      );
    }
    for (const name of members.keys()) this.probes.set(name, this.probeAt(name, "probe"));
  }

  /** Σ weight·B, or Σ weight·H. */
  total(
    name: unknown,
    place: string,
    field: 0 | 1,
    weight: (point: Member["points"][0], member: Member) => number,
  ): Reading {
    const member = this.members.get(name as string), fields = new Float64Array(2);
    if (!member) {
      throw new InputError(
        `${place}: there is no branch or region "${name}". ${
          suggest(String(name), [...this.members.keys()])
        }`,
      );
    }
    const weights = member.points.map((own) => weight(own, member));
    return (state) =>
      member.points.reduce(
        (sum, { point }, n) =>
          sum + weights[n] * fieldsAt(this.coupled, member.part, state, point, fields)[field],
        0,
      );
  }

  protected surfaceFlux(name: string): Reading {
    return this.total(name, "flux", 0, ({ area }) => area);
  }

  mmf(name: string): Reading {
    return this.total(name, "mmf", 1, ({ length }) => length);
  }

  /** The means by volume. Their x is along the flux. */
  protected probeAt(name: string | ProbeOptions, place: string): Record<string, Reading> {
    const volumes = this.members.get(name as string)?.part.points.volumes;
    const whole = this.members.get(name as string)?.points.reduce(
      (sum, { point }) => sum + volumes![point],
      0,
    );
    const [bx, hx] = ([0, 1] as const).map((field) =>
      this.total(name, place, field, ({ point }) => volumes![point] / whole!)
    );
    return { bx, by: () => 0, hx, hy: () => 0 };
  }

  protected searchCoil(): Reading {
    return this.force().x;
  }

  force(): Record<string, Reading> {
    throw new InputError(
      "force: this problem has no air around its parts. Take the change of coenergy, or use a mesh.",
    );
  }
}
