/** A network of reluctances. Its unknowns are the fluxes round its loops, so that none is lost at a node (Saito, 1978). */
import type { Material } from "../../materials/contract.ts";
import { readMaterial } from "../../materials/model.ts";
import { checkKeys, isList, readChoice, readNumber } from "../../numerics/arguments.ts";
import { sum } from "../../numerics/arrays.ts";
import { DisjointSets } from "../../numerics/disjoint_sets.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Settings } from "../discretise.ts";
import { UNBOUND } from "../methods/method.ts";
import { AIR, entriesOf, mediumOf } from "../problem/regions.ts";
import { pointsFrom } from "../system/points.ts";
import { addTo, type Combination } from "../system/terms.ts";
import { BLOCK_KEYS, type BlockOptions, tubesOf } from "./blocks.ts";
import { type Member, readWindings, ReducedReadings, type Wound } from "./problem.ts";

export interface NetworkBranch extends BlockOptions {
  /** Its flux counts from the first node to the second. They may be the same, for a ring. */
  between: readonly (string | number)[];
  /** Default: air. A magnet's x axis is along the flux. */
  material?: Material;
  stackingFactor?: number;
  /** The share of each winding's turns that lie on it, negative if they drive the flux backwards. A name stands for all. */
  windings?: string | Record<string, number>;
}

/** What {@linkcode solve} takes for a network of reluctances. */
export interface NetworkProblem extends Wound {
  network: Record<string, NetworkBranch>;
}

/** For each link, the loops through it. Each link that closes a loop takes the shortest way back, which keeps the matrix sparse. */
function loopsOf(links: number[][], nodes: number): { through: Combination[]; count: number } {
  const sets = new DisjointSets(nodes),
    around = Array.from({ length: nodes }, (): number[] => []),
    through = links.map((): Combination => new Map());
  let count = 0;
  links.forEach(([from, to], link) => {
    if (!sets.join(from, to)) {
      const arrivals = new Map([[to, -1]]);
      for (const [node] of arrivals) {
        if (arrivals.has(from)) break;
        for (const other of around[node]) {
          for (const end of links[other]) if (!arrivals.has(end)) arrivals.set(end, other);
        }
      }
      for (let node = from, other; (other = arrivals.get(node)!) >= 0; node = sum(links[other]) - node) {
        through[other].set(count, links[other][1] === node ? 1 : -1);
      }
      through[link].set(count++, 1);
    }
    around[from].unshift(link);
    around[to].unshift(link);
  });
  return { through, count };
}

export function networkReadings(
  problem: NetworkProblem,
  settings: Settings,
  frequency?: number,
): ReducedReadings {
  checkKeys(problem, ["network", "windings", "circuit"], "solve: the network's problem");
  const windings = readWindings(problem, frequency),
    names = windings.map(({ branch }) => branch.name),
    nodes = new Map<string, number>();
  const branches = entriesOf(problem.network, "solve: network").map(([name, options]) => {
    const place = `solve: network.${name}`;
    checkKeys(options, ["between", "material", "stackingFactor", "windings", ...BLOCK_KEYS], place);
    const { between, windings: given } = options,
      material = "material" in options ? readMaterial(options.material, `${place}.material`) : AIR;
    if (!isList(between) || between.length !== 2) {
      throw new InputError(`${place}.between is ${show(between)}. Give the names of two nodes.`);
    }
    if (options.reluctance !== undefined && material !== AIR) {
      throw new InputError(`${place} has a material, which needs a shape. Give a length and an area.`);
    }
    return {
      medium: mediumOf(
        name,
        material,
        0,
        readNumber(options.stackingFactor ?? 1, "", `${place}.stackingFactor`, { above: 0, atMost: 1 }),
      ),
      ends: between.map(String).map((node) => nodes.get(node) ?? nodes.set(node, nodes.size).size - 1),
      tubes: tubesOf(options, place),
      shares: entriesOf(typeof given === "string" ? { [given]: 1 } : given, `${place}.windings`).map((
        [winding, share],
      ) => [
        names.indexOf(readChoice(winding, names, `${place}.windings`)),
        readNumber(share, "", `${place}.windings.${winding}`),
      ]),
    };
  });
  for (const [node, n] of nodes) {
    const meeting = branches.flatMap(({ medium, ends }) =>
      ends.filter((end) => end === n).map(() => medium.name)
    );
    if (meeting.length === 1) {
      throw new InputError(
        `solve: network.${meeting[0]} ends at "${node}", which nothing else meets. Check that name.`,
      );
    }
  }
  if (branches.length === 0) throw new InputError("solve: the network is empty. Give it a branch.");
  const { through, count } = loopsOf(
    branches.flatMap(({ tubes, ends }) => tubes.map(() => ends)),
    nodes.size,
  );
  const linkages = windings.map((): Combination => new Map()), members = new Map<string, Member>();
  let link = 0;
  for (const { medium, tubes, shares } of branches) {
    const slices = tubes.flatMap((tube) => {
      const loops = through[link++];
      for (const [n, share] of shares) {
        loops.forEach((sign, loop) => addTo(linkages[n], loop, sign * share * windings[n].turns));
      }
      return tube.map(({ length, area }) => ({
        length,
        area,
        series: tube.length,
        row: new Map(Array.from(loops, ([loop, sign]) => [loop, sign / area])),
      }));
    });
    members.set(medium.name, {
      part: {
        medium,
        points: pointsFrom(slices.map(({ row }) => [row]), slices.map(({ length, area }) => length * area)),
      },
      points: slices.map(({ length, area, series }, point) => ({
        point,
        area: area / series,
        length: length / tubes.length,
      })),
    });
  }
  const idle = names.find((_, n) =>
    !branches.some(({ shares }) => shares.some(([winding]) => winding === n))
  );
  if (idle) {
    throw new InputError(`solve: windings.${idle} lies on no branch. Name it under a branch's windings.`);
  }
  return new ReducedReadings(
    problem,
    {
      ...UNBOUND,
      size: count,
      input: "b",
      magnetic: Array.from(members.values(), ({ part }) => part),
      conducting: [],
      linkages: new Map(windings.map((winding, n) => [winding, linkages[n]])),
    },
    members,
    settings,
    frequency,
  );
}
