import type { Material } from "../../materials/contract.ts";
import { lamination } from "../../materials/lamination.ts";
import { halfRange, type Loop } from "../../measurement/loop.ts";
import type { Family } from "../family.ts";

/** Classical and excess terms around a static model, which is either given or fitted with them. */
export function laminationFamily(
  loops: readonly Loop[],
  base: Family | Material,
  thickness?: number,
): Family {
  // Either term alone would account for the width of the fastest loop at these values.
  const rateOf = (loop: Loop): number => 5 * halfRange(loop.b) * loop.frequency!;
  const fastest = loops.reduce((best, loop) => rateOf(loop) > rateOf(best) ? loop : best);
  const width = Math.max(
    fastest.closed ? Math.abs(fastest.loss) / (4 * halfRange(fastest.b)) : 0,
    fastest.hPeak / 100,
  );
  const eddy = thickness ? { name: "conductivity", unit: "S/m" } : { name: "classical", unit: "S m" };
  const scales = [
    width / rateOf(fastest) * (thickness ? 12 / thickness ** 2 : 1),
    width / Math.sqrt(rateOf(fastest)),
  ];
  const own = [eddy, { name: "excess", unit: "" }].map((parameter, n) => ({
    ...parameter,
    lower: 0,
    upper: 100 * scales[n],
    scale: scales[n],
  }));
  const family = "build" in base ? base : undefined;
  return {
    input: "b",
    parameters: [...family?.parameters ?? [], ...own],
    starts: family?.starts ?? 1,
    guess: (random) => ({
      ...family?.guess(random),
      ...Object.fromEntries(own.map(({ name, scale }) => [name, scale * random.uniform(0.1, 0.5)])),
    }),
    build: (values) =>
      lamination(family ? family.build(values) : base as Material, {
        ...thickness && { thickness },
        [eddy.name]: values[eddy.name],
        excess: values.excess,
      }),
  };
}
