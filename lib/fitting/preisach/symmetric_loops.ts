/** Nested symmetric loops give the Everett function along lines of constant amplitude. This fills in between them. */
import { type Field, otherField } from "../../materials/contract.ts";
import type { Model } from "../../materials/model.ts";
import { Envelope } from "../../measurement/envelope.ts";
import type { Loop } from "../../measurement/loop.ts";
import { interpolate, tabulate } from "../../numerics/arrays.ts";
import { ShapePreserving } from "../../numerics/monotone_cubic.ts";
import { mean } from "../../numerics/statistics.ts";
import { mirrored, preisachFromBranches } from "./everett_table.ts";

/** Places along a branch as shares of its amplitude, crowded towards the tip. */
const SHARES = tabulate(161, (n) => Math.sin(Math.PI / 2 * n / 160));
const NODES_A_SIDE = 80;

/** Loops whose amplitudes agree within 0.5 % count as repeats of one. */
export function byAmplitude(loops: readonly Loop[], input: Field): Envelope[][] {
  const envelopes = loops.map((loop) => new Envelope(loop[input], loop[otherField(input)]));
  const groups: Envelope[][] = [];
  for (const envelope of envelopes.sort((left, right) => left.amplitude - right.amplitude)) {
    const last = groups.at(-1);
    if (last && envelope.amplitude < 1.005 * last[0].amplitude) last.push(envelope);
    else groups.push([envelope]);
  }
  return groups;
}

/** Nodes that resolve the outermost loop and the innermost, with one at each measured tip. */
function nodesFor(envelopes: Envelope[]): Float64Array {
  const tips = envelopes.map(({ amplitude }) => amplitude),
    even = envelopes[envelopes.length - 1].evenNodes(NODES_A_SIDE);
  const inner = even[12] > tips[0] ? Array.from(envelopes[0].evenNodes(12)) : [];
  const outer = Array.from(even).filter((node, n) => {
    const gap = (even[n + 1] ?? node) - (even[n - 1] ?? node);
    return n === 0 || (node > (inner.at(-1) ?? 0) && tips.every((tip) => Math.abs(tip - node) > gap / 8));
  });
  return mirrored(Float64Array.from(new Set([...inner, ...outer, ...tips])).sort());
}

/**
 * At equal shares of the amplitude, two parts of a loop vary slowly from one loop to the next: its half-width, and
 * how far its midline lies from that of the outermost loop. The shapes of both are interpolated, and so is the mean
 * width, as a power law. Below the innermost loop, loops close to a line as in Rayleigh's law.
 */
export function fromSymmetricLoops(groups: Envelope[][], input: Field): Model<object> {
  const envelopes = groups.map((group) => group[group.length - 1]),
    [inner, next] = envelopes,
    outer = envelopes[envelopes.length - 1];
  const logAmplitudes = Float64Array.from(envelopes, ({ amplitude }) => Math.log(amplitude));
  const across = (part: (envelope: Envelope) => number): (amplitude: number) => number => {
    const curve = new ShapePreserving(
      logAmplitudes,
      Float64Array.from(groups, (group) => mean(group.map(part))),
    );
    return (amplitude) => (curve.at(Math.log(amplitude)), curve.value);
  };
  const widths = new Map(
    groups.flat().map((envelope) => {
      const gaps = tabulate(200, (n) => Math.abs(envelope.halfGap((n + 0.5) / 200 * envelope.amplitude)));
      return [envelope, mean(gaps) + 1e-9 * Math.abs(envelope.height) + 1e-100];
    }),
  );
  const logWidth = across((envelope) => Math.log(widths.get(envelope)!));
  const gaps = Array.from(
    SHARES,
    (share) => across((loop) => loop.halfGap(share * loop.amplitude) / widths.get(loop)!),
  );
  const offsets = Array.from(
    SHARES,
    (share) => across((loop) => loop.middle(share * loop.amplitude) - outer.middle(share * loop.amplitude)),
  );

  /** The falling branch of the loop of a given amplitude, against the share of that amplitude. */
  const branchAt = (amplitude: number): (share: number) => number => {
    const width = Math.exp(logWidth(amplitude));
    const gap = Float64Array.from(gaps, (shape) => width * shape(amplitude)),
      offset = Float64Array.from(offsets, (part) => part(amplitude));
    return (share) =>
      outer.middle(share * amplitude) + Math.sign(share) * interpolate(SHARES, offset, Math.abs(share)) +
      (Math.abs(share) < 1 ? interpolate(SHARES, gap, Math.abs(share)) : 0);
  };
  // The line's slope is chosen so that the tips go on without a kink.
  const innermost = branchAt(inner.amplitude),
    exponent = Math.log(next.height / inner.height) / (logAmplitudes[1] - logAmplitudes[0]);
  const line = innermost(1) * Math.max(0.2, Math.min(1.5, 2 - exponent || 1));

  return preisachFromBranches(nodesFor(envelopes), input, (up) => {
    const size = up / inner.amplitude;
    const branch = size >= 1
      ? branchAt(up)
      : (share: number) => size * ((1 - size) * line * share + size * innermost(share));
    return (down) => branch(1) - branch(down / up);
  });
}
