/** The named curves of a geometry, and the pairs of them that are divided alike. */
import { suggest } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { type Part, withHoles } from "./layout.ts";
import type { Shape } from "./shapes.ts";
import type { Chain } from "./skeleton.ts";

/** A chain as part of a curve. It is `forward` if it runs anticlockwise around its shape. */
export interface Stretch {
  chain: Chain;
  part: Part;
  forward: boolean;
}

/** An edge is "region.edge", a hole's is "region.hole", and either also has any name that the user gave it. */
export function namedCurves(chains: Chain[], parts: Part[]): Map<string, Stretch[]> {
  const curves = new Map<string, Stretch[]>(), partsOf = new Map<Shape, Part[]>();
  for (const part of parts) {
    for (const shape of withHoles(part.shape)) partsOf.set(shape, [...partsOf.get(shape) ?? [], part]);
  }
  for (const chain of chains) {
    for (const { shape, name, forward } of chain.piece.owners) {
      for (const part of partsOf.get(shape)!) {
        const own = `${part.region}.${shape === part.shape ? name : "hole"}`;
        for (const curve of new Set([shape.names.get(name) ?? own, own])) {
          if (!curves.has(curve)) curves.set(curve, []);
          curves.get(curve)!.push({ chain, part, forward: forward === shape.signedArea > 0 });
        }
      }
    }
  }
  return curves;
}

function inOrder(stretches: Stretch[]): Stretch[] {
  const corner = ({ chain, forward }: Stretch, end: number): number =>
    chain.piece.corners[forward ? end : 1 - end];
  const left = [...new Map(stretches.map((stretch) => [stretch.chain, stretch])).values()],
    ordered: Stretch[] = [];
  let next = left.findIndex((one) => !left.some((other) => corner(other, 1) === corner(one, 0)));
  while (next >= 0) {
    ordered.push(...left.splice(next, 1));
    next = left.findIndex((one) => corner(one, 0) === corner(ordered.at(-1)!, 1));
  }
  return left.length > 0 ? [] : ordered;
}

export function pairUp(pairs: unknown, curves: Map<string, Stretch[]>): void {
  const place = "createMesh: periodic",
    list = Array.isArray(pairs) && typeof pairs[0] === "string" ? [pairs] : pairs;
  if (!Array.isArray(list) || !list.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    throw new InputError(
      `${place} is ${show(pairs)}. Give pairs of edges, such as [["air.left", "air.right"]].`,
    );
  }
  for (const pair of list as string[][]) {
    const [one, other] = pair.map((name) => {
      if (curves.has(name)) return inOrder(curves.get(name)!);
      throw new InputError(
        `${place}: there is no edge "${name}". ${suggest(String(name), [...curves.keys()])}`,
      );
    });
    other.reverse();
    const differs = ({ chain }: Stretch, n: number): boolean =>
      chain === other[n].chain ||
      Math.abs(chain.piece.edge.length / other[n].chain.piece.edge.length - 1) > 1e-8;
    if (one.length === 0 || one.length !== other.length || one.some(differs)) {
      throw new InputError(
        `${place}: "${pair[0]}" and "${pair[1]}" do not match. Give two unbroken edges of the same length, ` +
          "which other shapes meet at the same places.",
      );
    }
    one.forEach(({ chain, forward }, n) => {
      const reversed = forward === other[n].forward;
      chain.twin = { chain: other[n].chain, reversed };
      other[n].chain.twin = { chain, reversed };
    });
  }
}
