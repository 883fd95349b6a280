/** The layers in which a 2D mesh is carried through space. */
import { checkKeys, isList, oneKeyOf, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Quantity } from "../../numerics/units.ts";
import { findRegion, type Mesh } from "../mesh.ts";

/** A stretch of layers, along z or in angle. */
export interface LayerOptions {
  /** Where it ends. */
  to: Quantity;
  /** How many even layers it has. */
  count?: number;
  /** Their thickness, or that of the first and the last, between which they are graded. */
  size?: Quantity | readonly Quantity[];
  /** New names here for some of the section's regions, or one name for all. Null leaves a region out. */
  regions?: string | Record<string, string | null>;
}

export interface Layers {
  /** One more than there are layers. */
  levels: number[];
  /** For each layer, the names of each of the section's zones. */
  names: string[][][];
}

const MOST_CELLS = 2e7;

/** The ends of the layers as shares of the whole. Sizes are shares too, and no layer is thicker than asked. */
function graded(first: number, last: number, place: string): number[] {
  const ratio = last / first, even = Math.abs(ratio - 1) < 1e-9;
  const count = Math.max(1, Math.ceil((even ? 1 / first : Math.log(ratio) / (last - first)) - 1e-6));
  if (count > 1e5) throw new InputError(`${place} makes ${formatNumber(count)} layers. Give a larger size.`);
  return Array.from(
    { length: count },
    (_, n) => even ? (n + 1) / count : (ratio ** ((n + 1) / count) - 1) / (ratio - 1),
  );
}

function namesOf(section: Mesh, given: LayerOptions["regions"] = {}, place: string): string[][] {
  const renamed = new Map<string, string | null>(), names: string[][] = [];
  const entries = typeof given === "string"
    ? section.regions.map(({ name }) => [name, given])
    : Object.entries(given ?? {});
  for (const [key, name] of entries) {
    if (name !== null && (typeof name !== "string" || isList(given))) {
      throw new InputError(`${place} is ${show(given)}. Give a name, or new names as in { hole: "air" }.`);
    }
    renamed.set(findRegion(section, key, place).name, name);
  }
  for (const { name, zones } of section.regions) {
    const own = renamed.has(name) ? renamed.get(name)! : name;
    for (const zone of zones) {
      names[zone] = [...new Set([...names[zone] ?? [], ...own === null ? [] : [own]])];
    }
  }
  return names;
}

export function readLayers(section: Mesh, given: unknown, from: number, unit: string, place: string): Layers {
  const list = (Array.isArray(given) ? given : [given]) as LayerOptions[],
    layers: Layers = { levels: [from], names: [] };
  if (list.length === 0) {
    throw new InputError(`${place} is empty. Give at least one, as in { to: 0.1, count: 4 }.`);
  }
  list.forEach((options, n) => {
    const here = `${place}[${n}]`, start = layers.levels.at(-1)!;
    checkKeys(options, ["to", "count", "size", "regions"], here);
    const span = readNumber(options.to, unit, `${here}.to`, { above: start }) - start, { size } = options;
    const sizes = oneKeyOf(options, ["count", "size"], here) === "count"
      ? [1 / readNumber(options.count, "", `${here}.count`, { ...POSITIVE, whole: true })]
      : Array.from(
        isList(size) ? size : [size],
        (value) => readNumber(value, unit, `${here}.size`, POSITIVE) / span,
      );
    if (![1, 2].includes(sizes.length)) {
      throw new InputError(`${here}.size is ${show(size)}. Give one, or [first, last].`);
    }
    const names = namesOf(section, options.regions, `${here}.regions`);
    for (const share of graded(sizes[0], sizes.at(-1)!, here)) {
      layers.levels.push(start + share * span);
      layers.names.push(names);
    }
  });
  const cells = layers.names.length * section.triangleCount;
  if (cells <= MOST_CELLS) return layers;
  throw new InputError(
    `${place} would make ${formatNumber(cells, 2)} cells. Give fewer layers, or a coarser section.`,
  );
}
