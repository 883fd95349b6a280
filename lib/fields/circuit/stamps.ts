/** The circuit's unknowns and equations. Every branch has its current as an unknown, so ideal parts need no tricks. */
import type { ConductingPart, Discretisation, Terminal } from "../methods/method.ts";
import type { Winding } from "../problem/windings.ts";
import { allocatePoints, scatter } from "../system/points.ts";
import {
  type Combination,
  CURRENT,
  type LinearTerm,
  type Mover,
  type Terms,
  VOLTAGE,
} from "../system/terms.ts";
import type { Branch } from "./netlist.ts";
import { checkCircuit } from "./topology.ts";

/** A branch and its unknowns. */
export interface Wired {
  branch: Branch;
  current: number;
  capacitor?: number;
  linkage?: Combination;
  carrier?: number;
  /** A carrier that is not held, and equals the current; and the voltage that the field induces. */
  follower?: number;
  emf?: number;
}

export interface Circuit extends Pick<Terms, "couplings" | "valves" | "held" | "prescribed" | "loads"> {
  kinds: number[];
  branches: Wired[];
  nodes: Map<string, number>;
  terminals: Map<Terminal, number>;
  mover?: Mover;
  /** Terms of R, which put the integral of a voltage into a row of the field. */
  integrals: LinearTerm[];
}

function couple(circuit: Circuit, row: number, column: number, stiffness: number, damping = 0): void {
  circuit.couplings.push({ row, column, stiffness, damping });
}

/** A current that enters the law of a voltage with `sign`, and that voltage's entry in the current's law. */
function connect(circuit: Circuit, current: number, voltage: number, sign: number): void {
  couple(circuit, voltage, current, sign);
  couple(circuit, current, voltage, -sign);
}

/** The conductor's net current is ∫σE, and its voltage drives σ·u/ℓ through the field. */
function stampConductor(
  circuit: Circuit,
  { medium, points, drive }: ConductingPart,
  voltage: number,
  scratch: Float64Array,
): void {
  const density = drive.map((perLength) => medium.conductivity * perLength);
  scatter(points, density, scratch);
  for (const unknown of new Set(points.unknowns)) {
    couple(circuit, unknown, voltage, -scratch[unknown]);
    couple(circuit, voltage, unknown, 0, -scratch[unknown]);
    scratch[unknown] = 0;
  }
  couple(
    circuit,
    voltage,
    voltage,
    density.reduce(
      (total, value, point) =>
        total + value * drive[point] * points.volumes[Math.floor(point / points.dimension)],
      0,
    ),
  );
}

/** R·i + L·di/dt + v_C + source + dΨ/dt = the voltage between its nodes. */
function stampBranch(circuit: Circuit, { branch, current, capacitor }: Wired): void {
  couple(circuit, current, current, branch.resistance, branch.inductance);
  branch.nodes?.forEach((node, end) => connect(circuit, current, circuit.nodes.get(node)!, end ? -1 : 1));
  if (capacitor !== undefined) {
    connect(circuit, current, capacitor, -1);
    couple(circuit, capacitor, capacitor, 0, branch.capacitance);
  }
  if (branch.valve) circuit.valves.push({ ...branch.valve, unknown: current });
  if (branch.voltage) {
    circuit.loads.push({ source: branch.voltage, shares: new Map([[current, branch.nodes ? -1 : 1]]) });
  }
  if (!branch.current) return;
  circuit.held.push(current);
  circuit.prescribed.push({ source: branch.current, shares: new Map([[current, 1]]) });
}

/** Where the unknowns give H, a winding's own equals its current, and its row is the linkage less ∫emf dt. */
function stampCarrier(circuit: Circuit, wired: Wired, emf: number): void {
  const points = {
    ...allocatePoints(1, 1, 2, 2),
    unknowns: Int32Array.of(wired.carrier!, emf),
    operator: Float64Array.of(1, 0, 0, 1),
  };
  points.volumes[0] = 1;
  circuit.integrals.push({ points, tensor: Float64Array.of(0, -1, 0, 0) });
  connect(circuit, wired.current, emf, -1);
  couple(circuit, emf, wired.carrier!, 1);
  Object.assign(wired, { follower: wired.carrier, carrier: undefined, emf });
}

export function wire(field: Discretisation, elements: Branch[], steady: boolean): Circuit {
  const windingOf = new Map<Branch, Winding>(
    Array.from(field.linkages.keys(), (winding) => [winding.branch, winding]),
  );
  const all = [...windingOf.keys(), ...elements],
    opposes = (branch: Branch): boolean => windingOf.has(branch) && (!steady || windingOf.get(branch)!.solid);
  const { nodes, grounds } = checkCircuit(all, opposes, steady);
  const circuit: Circuit = {
    kinds: [],
    branches: [],
    nodes: new Map(),
    terminals: new Map(),
    integrals: [],
    couplings: [],
    valves: [],
    held: [],
    prescribed: [],
    loads: [],
  };
  const add = (kind: number): number => field.size + circuit.kinds.push(kind) - 1,
    scratch = new Float64Array(field.size);
  for (const part of field.conducting) {
    if (!part.terminal) continue;
    if (!circuit.terminals.has(part.terminal)) circuit.terminals.set(part.terminal, add(VOLTAGE));
    stampConductor(circuit, part, circuit.terminals.get(part.terminal)!, scratch);
  }
  circuit.branches = all.map((branch) => ({
    branch,
    capacitor: branch.capacitance ? add(VOLTAGE) : undefined,
    current: add(CURRENT),
    linkage: field.linkages.get(windingOf.get(branch)!),
    carrier: field.carriers?.get(windingOf.get(branch)!),
  }));
  for (const node of nodes) circuit.nodes.set(node, add(VOLTAGE));
  circuit.held.push(...grounds.map((node) => circuit.nodes.get(node)!));
  if (field.motion) {
    const [position, speed, push] = [0, 1, 2].map(() => add(VOLTAGE));
    circuit.mover = { motion: field.motion, position, speed, push };
    circuit.held.push(position, speed, push);
  }
  for (const wired of circuit.branches) {
    if (wired.carrier !== undefined && !field.held.includes(wired.carrier)) {
      stampCarrier(circuit, wired, add(VOLTAGE));
    }
    const winding = windingOf.get(wired.branch), { current } = wired;
    stampBranch(circuit, wired);
    circuit.terminals.forEach((voltage, { winding: owner, turns }) =>
      owner && owner === winding && connect(circuit, current, voltage, -turns)
    );
    if (winding?.solid !== false) continue;
    wired.linkage!.forEach((weight, unknown) => {
      couple(circuit, unknown, current, -weight);
      couple(circuit, current, unknown, 0, weight);
    });
  }
  for (const [one, other, inductance] of field.inductances ?? []) {
    const [linked, fed] = [one, other].map((winding) => circuit.branches[all.indexOf(winding.branch)]);
    if (!one.solid) couple(circuit, linked.current, fed.current, 0, inductance);
    linked.linkage = new Map(linked.linkage).set(fed.current, inductance);
  }
  return circuit;
}
