/** What each solid and each sheet adds to the equations of the exterior. */
import { showPoint } from "../../../mesh/point.ts";
import { dot, indicesWhere, peak, tabulate } from "../../../numerics/arrays.ts";
import { Complex } from "../../../numerics/complex.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { InputError } from "../../../numerics/errors.ts";
import { formatNumber } from "../../../numerics/text.ts";
import { isotropicPermeability, type Medium, type Region } from "../../problem/regions.ts";
import type { Sheet } from "../../problem/volume/sheets.ts";
import type { VolumeDevice } from "../../problem/volume/volume_problem.ts";
import { impedanceCurve, initialCurve } from "../../skin_effect/half_space.ts";
import { isAir } from "../volume/parts.ts";
import type { Choices } from "../volume/volume_method.ts";
import { refuse, type Skin } from "./bodies.ts";
import type { Conductor } from "./interior.ts";
import type { Panels } from "./panels.ts";

/** A term that is absent has no unknowns. */
export interface Piece {
  medium: Medium;
  panels: Int32Array;
  solid: boolean;
  /** For a wave along the surface: its K for each u, and its A for each K. */
  stiffness?(wavenumber: number): Complex;
  compliance?(wavenumber: number): Complex;
  conductor?: Conductor;
  /** Runs before a solve, and not when a file is opened, which may lack the material. */
  check?: () => void;
}

/** The field in A/m at which a saturating impedance is taken for the preconditioner. */
const TYPICAL = 2e4, NOTHING = (): Complex => new Complex(0);

function permeabilityOf(medium: Medium, method: string): number {
  const permeability = isotropicPermeability(medium);
  if (permeability) return permeability;
  throw refuse(
    method,
    `"${medium.name}" is not linear and isotropic${
      "cells" in medium ? ', which only its model: "impedance" can follow' : ""
    }`,
    "cells" in medium ? "fem-bem" : "fem",
  );
}

/** The transmission conditions of a slab, carried to its middle through the air (Issa et al., 2019). */
function sheetTerms(sheet: Sheet, omega: number, order: number): Pick<Piece, "stiffness" | "compliance"> {
  const permeability = permeabilityOf(sheet, "thin-shell"), { thickness, conductivity } = sheet;
  if (conductivity === 0) {
    if (permeability > MU0 * (1 + 1e-9)) {
      return { stiffness: () => new Complex(1 / (thickness * (permeability - MU0))) };
    }
    throw refuse("thin-shell", `the sheet "${sheet.name}" neither conducts nor is magnetic`);
  }
  if (order === 1) return { compliance: NOTHING };
  // tanh(γ/2)/(γ/2) by its continued fraction, which keeps the small difference from 1.
  const quarter = new Complex(0, omega * permeability * conductivity * thickness ** 2 / 4),
    one = new Complex(1);
  let tail = new Complex(0);
  for (let n = 30 + 3 * Math.ceil(Math.sqrt(quarter.im)); n > 0; n--) {
    tail = quarter.over(tail.plus(new Complex(2 * n + 1)));
  }
  const inverse = one.plus(tail),
    excess = new Complex(permeability - MU0).minus(tail.times(MU0)).over(inverse);
  return {
    stiffness: () => one.over(excess.times(thickness)),
    compliance: () => inverse.over(quarter).times(permeability).minus(new Complex(MU0)).times(thickness / 4),
  };
}

/** The impedance is not chosen unasked if the skin fills the body even at the material's highest permeability. */
function checkThinSkin(
  { name, material, conductivity }: Region,
  panels: Panels,
  body: Int32Array,
  area: number,
  frequency: number,
): void {
  const curve = initialCurve(material),
    depth = 1 /
      Math.sqrt(Math.PI * frequency * conductivity * peak(tabulate(20, (n) => curve(2 ** n) / 2 ** n)));
  const room = body.reduce((sum, t) => sum + panels.areas[t] * dot(panels.centre(t), panels.normals[t]), 0) /
    (3 * area);
  if (depth <= room) return;
  throw new InputError(
    `solve: "eddy-bem" takes "${name}" by its surface impedance, but its skin is at least ${
      formatNumber(depth, 2)
    } m deep, where ` +
      `its volume over its area is ${
        formatNumber(room, 2)
      } m. Use method: "fem-bem", or insist with model: "impedance".`,
  );
}

function solidTerms(
  region: Region,
  panels: Int32Array,
  area: number,
  frequency: number,
  model: Choices["model"],
): Pick<Piece, "stiffness" | "compliance" | "conductor"> {
  const { name, material, conductivity } = region, omega = 2 * Math.PI * frequency;
  if (conductivity === 0) throw refuse("eddy-bem", `"${name}" does not conduct`, "fem-bem");
  if (model === "perfect") return { compliance: NOTHING };
  if (model === "impedance") {
    return {
      stiffness: () =>
        new Complex(0, omega).over(impedanceCurve(material, conductivity, frequency).atH(TYPICAL)),
      compliance: NOTHING,
    };
  }
  const permeability = permeabilityOf(region, "eddy-bem"),
    depth = Math.sqrt(2 / (omega * permeability * conductivity));
  // The loss is then the small difference of integrals that are good to four digits.
  if (depth > Math.sqrt(area)) {
    throw refuse(
      "eddy-bem",
      `the skin of "${name}" is ${formatNumber(depth, 2)} m deep, which is far more than its size`,
      "fem-bem",
    );
  }
  const rate = (k: number): Complex => {
    const { abs, arg } = new Complex(k * k, 2 / depth ** 2);
    return new Complex(Math.cos(arg / 2), Math.sin(arg / 2)).times(Math.sqrt(abs));
  };
  return {
    stiffness: (k) => rate(k).times(0.5 / permeability),
    compliance: (k) => new Complex(permeability / 2).over(rate(k)),
    conductor: { panels, permeability, depth },
  };
}

export function piecesOf(
  device: VolumeDevice,
  { surface, owners, panels }: Skin,
  order: number,
  { model }: Choices,
): Piece[] {
  const frequency = device.frequency ?? 1,
    hidden = device.regions.find((region) => !isAir(region) && !owners.includes(region));
  const alike = (one: Medium, other: Medium): boolean =>
    one === other ||
    ("cells" in one && "cells" in other && one.material === other.material &&
      one.conductivity === other.conductivity);
  if (hidden && !owners.some((owner) => alike(owner, hidden))) {
    throw refuse("eddy-bem", `"${hidden.name}" lies wholly within other matter`, "fem-bem");
  }
  for (const piece of surface.pieces) {
    const odd = piece.find((t) =>
      !alike(owners[t], owners[piece[0]]) && ("cells" in owners[t] || "cells" in owners[piece[0]])
    );
    if (odd !== undefined) {
      throw refuse(
        "eddy-bem",
        `"${owners[odd].name}" touches other matter at ${showPoint(panels.centre(odd))}`,
        "fem-bem",
      );
    }
  }
  return [...new Set(owners)].map((medium) => {
    const own = indicesWhere(owners.length, (t) => owners[t] === medium),
      solid = "cells" in medium,
      region = medium as Region;
    const body = indicesWhere(owners.length, (t) => alike(owners[t], medium));
    if (!solid) {
      return { medium, panels: own, solid, ...sheetTerms(medium as Sheet, 2 * Math.PI * frequency, order) };
    }
    const area = body.reduce((sum, t) => sum + panels.areas[t], 0),
      chosen = model ?? (region.surface || region.thermal || !region.affine ? "impedance" : "full");
    return {
      medium,
      panels: own,
      solid,
      ...solidTerms(region, body, area, frequency, chosen),
      ...chosen === "impedance" && !model && !region.surface &&
        { check: () => checkThinSkin(region, panels, body, area, frequency) },
    };
  });
}
