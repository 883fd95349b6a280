/** The part of a Preisach model that has no memory, within its table and beyond. */
import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { MU0 } from "../../numerics/constants.ts";
import { Curve, Line } from "../../numerics/curve.ts";
import type { Field, Material } from "../contract.ts";
import { lineOf } from "../linear.ts";
import { curveOf } from "../single_valued.ts";

/** Past the table, ΔJ = μ0·(muR − 1)·ΔH/(1 + ΔH/h). */
export interface Beyond {
  muR: number;
  h: number;
}

export function readBeyond(given: { muR: unknown; h: unknown } | undefined): Beyond | undefined {
  if (given === undefined) return undefined;
  checkKeys(given, ["muR", "h"], "preisach: beyond");
  return {
    muR: readNumber(given.muR, "", "preisach: beyond.muR", { atLeast: 1 }),
    h: readNumber(given.h, "A/m", "preisach: beyond.h", POSITIVE),
  };
}

class Extended extends Curve {
  constructor(
    private readonly curve: Curve,
    private readonly low: number,
    private readonly high: number,
    private readonly beyond: Beyond,
    private readonly input: Field,
  ) {
    super();
  }

  at(x: number): void {
    const { curve, beyond: { muR, h } } = this,
      within = Math.max(this.low, Math.min(this.high, x)),
      excess = Math.abs(x - within);
    curve.at(this.input === "h" ? x : within);
    this.value = curve.value;
    this.slope = curve.slope;
    if (excess === 0) return;
    if (this.input === "h") {
      const share = 1 / (1 + excess / h);
      this.value += MU0 * (muR - 1) * (x - within) * share;
      this.slope += MU0 * (muR - 1) * share * share;
    } else {
      // The same curve with the vacuum added, solved for u = ΔH/h: u² + (muR − w)·u − w = 0.
      const w = excess / (MU0 * h), half = (muR - w) / 2, root = Math.sqrt(half * half + w);
      const u = half > 0 ? w / (half + root) : root - half;
      this.value += Math.sign(x - within) * h * u;
      this.slope = 1 / (MU0 * (1 + (muR - 1) / (1 + u) ** 2));
    }
  }
}

/** Makes the reversible curve from a relative permeability or a material. With B as input there is none by default. */
export function readReversible(
  given: number | Material | undefined,
  beyond: Beyond | undefined,
  input: Field,
  nodes: Float64Array,
): () => Curve {
  const place = "preisach: reversible";
  const curve = given === undefined
    ? () => new Line(input === "h" ? MU0 : 0)
    : typeof given === "object"
    ? curveOf(given, place)
    : lineOf(MU0 * readNumber(given, "", place, POSITIVE));
  if (input === "h" && !beyond) return () => curve("h");
  const low = Math.min(0, nodes[0]), high = Math.max(0, nodes[nodes.length - 1]);
  return () => new Extended(curve(input), low, high, beyond ?? { muR: 1, h: 1 }, input);
}
