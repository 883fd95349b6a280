import type { Model } from "../../materials/model.ts";
import { Envelope } from "../../measurement/envelope.ts";
import type { Loop } from "../../measurement/loop.ts";
import { MU0 } from "../../numerics/constants.ts";
import { mirrored, preisachFromBranches } from "./everett_table.ts";

/**
 * One loop cannot fix a density of two variables, so this takes it to be a product, φ(up)·φ(−down). The Everett
 * function then follows in closed form from the loop's two branches (Naidu, 1990), and gives that loop back exactly.
 */
export function fromMajorLoop(loop: Loop): Model<object> {
  const envelope = new Envelope(loop.h, loop.b.map((b, i) => b - MU0 * loop.h[i]));
  const factor = (h: number): number => {
    const root = Math.sqrt(Math.max(0, envelope.falling(Math.abs(h))));
    return h < 0 ? root : root > 0 && h < envelope.amplitude ? Math.max(0, envelope.halfGap(h)) / root : 0;
  };
  return preisachFromBranches(
    mirrored(envelope.evenNodes(100)),
    "h",
    (up) => (down) =>
      -envelope.falling(-up) - envelope.falling(down) + 2 * factor(up) * factor(-down) + MU0 * (up - down),
  );
}
