/** Finds the faults that make a circuit singular, before any matrix does. */
import { DisjointSets } from "../../numerics/disjoint_sets.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Branch } from "./netlist.ts";

const GROUNDS = ["0", "ground", "gnd"];

const listed = (branches: Branch[]): string => branches.map(({ name }) => `"${name}"`).join(", ");

function singular(cause: string, remedy: string): InputError {
  return new InputError(`solve: the circuit is singular: ${cause}. ${remedy}`);
}

/** The branches along a path through a forest. */
function pathBetween(from: string, to: string, forest: Branch[]): Branch[] | undefined {
  if (from === to) return [];
  for (const branch of forest.filter(({ nodes }) => nodes!.includes(from))) {
    const next = branch.nodes!.find((node) => node !== from)!;
    const rest = pathBetween(next, to, forest.filter((other) => other !== branch));
    if (rest) return [branch, ...rest];
  }
}

/**
 * Returns the nodes, and those among them that are at 0 V: one in each separate circuit. `opposes` says whether a
 * branch's field limits its current; in a `steady` state only resistance does, and capacitors are open.
 */
export function checkCircuit(
  branches: Branch[],
  opposes: (branch: Branch) => boolean,
  steady: boolean,
): { nodes: string[]; grounds: string[] } {
  const wired = branches.filter(({ nodes }) => nodes), all = wired.flatMap(({ nodes }) => nodes!);
  const nodes = [...new Set([...GROUNDS.filter((name) => all.includes(name)), ...all])];
  const join = (sets: DisjointSets, branch: Branch): boolean =>
    sets.join(nodes.indexOf(branch.nodes![0]), nodes.indexOf(branch.nodes![1]));
  for (const node of nodes.filter((name) => all.indexOf(name) === all.lastIndexOf(name))) {
    const only = wired.filter((branch) => branch.nodes!.includes(node));
    throw singular(
      `the node "${node}" is joined to ${listed(only)} alone`,
      "Check its spelling, or connect it.",
    );
  }

  const isOpen = ({ current, capacitance }: Branch): boolean => !!current || (steady && !!capacitance);
  const isShort = (branch: Branch): boolean =>
    !isOpen(branch) && !branch.resistance && !branch.valve && !opposes(branch) &&
    (steady || (!branch.inductance && !branch.capacitance));
  const when = steady ? " in a static study" : "",
    shorted = new DisjointSets(nodes.length),
    forest: Branch[] = [];
  for (const branch of branches.filter(isShort)) {
    if (branch.nodes && join(shorted, branch)) {
      forest.push(branch);
      continue;
    }
    const loop = [branch, ...branch.nodes ? pathBetween(...branch.nodes, forest)! : []];
    throw singular(
      `nothing limits the current round ${listed(loop)}${when}`,
      "Put a resistance in that loop.",
    );
  }

  const joined = new DisjointSets(nodes.length), conducting = new DisjointSets(nodes.length);
  for (const branch of wired) {
    join(joined, branch);
    if (!isOpen(branch)) join(conducting, branch);
  }
  nodes.forEach((node, n) => {
    if (conducting.find(n) === joined.find(n)) return;
    const inside = (name: string): boolean => conducting.find(nodes.indexOf(name)) === conducting.find(n);
    const cut = wired.filter((branch) => inside(branch.nodes![0]) !== inside(branch.nodes![1]));
    throw singular(
      `the node "${node}" is reached only through ${listed(cut)}, so nothing fixes its voltage${when}`,
      "Put a resistance across one of them.",
    );
  });
  return { nodes, grounds: nodes.filter((_, n) => joined.find(n) === n) };
}
