/** A wound core as an ngspice subcircuit. The winding's voltage is integrated to B; the model gives H, and so the current. */
import { createStep, type Field, type Material, otherField } from "../materials/contract.ts";
import { LEAST_DENOMINATOR } from "../materials/jiles_atherton/coefficients.ts";
import { coefficientsAlong, type JilesAthertonParameters } from "../materials/jiles_atherton/model.ts";
import { Model } from "../materials/model.ts";
import { relaysOf } from "../materials/preisach/relays.ts";
import { curveOf } from "../materials/single_valued.ts";
import { peak, tabulate } from "../numerics/arrays.ts";
import { MU0 } from "../numerics/constants.ts";
import { type Curve, Polyline } from "../numerics/curve.ts";
import { InputError } from "../numerics/errors.ts";

export interface Core {
  turns: number;
  area: number;
  length: number;
}

/** Where each field's static part lies, as a node voltage in A/m or T. */
const NODES: Record<Field, string> = { h: "V(hs)", b: "V(b)" };
/** Seconds in which a play operator catches up with its input. */
const PLAY_LAG = 1e-10;

const number = (value: number): string => String(Number(value.toPrecision(10)));

/** A function of one node as straight lines, with only the points that it needs for a relative tolerance. */
function piecewise(
  argument: string,
  scale: number,
  value: (x: number) => number,
  decades = 7,
  tolerance = 2e-4,
): string {
  const x = tabulate(2001, (i) => 1e-3 * scale * Math.sinh((i - 1000) / 1000 * decades * Math.LN10)),
    y = x.map((at) => value(at)),
    kept = [0];
  const floor = 0.05 * Math.abs(value(scale) - value(0));
  for (let i = 2; i < x.length; i++) {
    const from = kept[kept.length - 1], slope = (y[i] - y[from]) / (x[i] - x[from]);
    const strays = (n: number): boolean =>
      Math.abs(y[from] + slope * (x[n] - x[from]) - y[n]) > tolerance * (floor + Math.abs(y[n]));
    if (Array.from({ length: i - from - 1 }, (_, n) => from + 1 + n).some(strays)) kept.push(i - 1);
  }
  const pairs = [...kept, x.length - 1].map((i, n) =>
    `${n % 4 === 0 ? "\n+ " : ""}${number(x[i])}, ${number(y[i])}`
  );
  return `pwl(${argument}, ${pairs.join(", ")})`;
}

const valueOf = (curve: Curve) => (x: number): number => (curve.at(x), curve.value);

/** A node that integrates an expression from zero. */
function integrator(node: string, rate: string): string[] {
  return [
    `B${node} 0 ${node} I = ${rate}`,
    `C${node} ${node} 0 1`,
    `R${node} ${node} 0 1e12`,
    `.ic V(${node})=0`,
  ];
}

/** H at a given B and dB/dt, reached from the demagnetised state. */
function fieldAt(material: Material): (b: number, rate?: number) => number {
  const law = material.law({ dimension: 1, input: "b" }), step = createStep(1, law.stateSize);
  return (b, rate) => {
    Object.assign(step, {
      dt: rate === undefined ? Infinity : 1,
      rateOrigin: Float64Array.of(b - (rate ?? 0)),
    }).input[0] = b;
    law.update(step);
    return step.output[0];
  };
}

function jilesAthertonLines(parameters: JilesAthertonParameters): string[] {
  const { ms, a, k, c, alpha } = coefficientsAlong(parameters, 0), x = "V(x)", m = `(V(b)/${MU0} - V(hs))`;
  const near = `abs(${x}) < 0.05`,
    far = `tanh(max(abs(${x}), 0.01))`,
    reversible = `${number(c * ms / a)}*V(dl)`,
    feedback = `(1 - ${alpha}*${reversible})`;
  const lag = `max(0, sgn(V(rate))*(${ms}*V(l) - ${m}))`, classical = parameters.form === "1986";
  const irreversible = classical
    ? `${lag}/max(${k} - ${number(alpha / (1 - c))}*${lag}, ${LEAST_DENOMINATOR * k})`
    : `min(${lag}/${k}, ${number((1 - LEAST_DENOMINATOR) / (alpha || 1e-30))}*${feedback})`;
  const denominator = classical ? feedback : `(${feedback} - ${alpha}*${irreversible})`;
  return [
    `Bx x 0 V = (V(hs) + ${alpha}*${m})/${a}`,
    `Bl l 0 V = ${near} ? ${x}/3 - ${x}*${x}*${x}/45 : sgn(${x})*(1/${far} - 1/max(abs(${x}), 0.01))`,
    `Bdl dl 0 V = ${near} ? 1/3 - ${x}*${x}/15 : 1/max(${x}*${x}, 1e-4) + 1 - 1/(${far}*${far})`,
    ...integrator("hs", `V(rate)/${MU0}*${denominator}/(${denominator} + ${reversible} + ${irreversible})`),
  ];
}

/** output = reversible(input) + Σ shape(play(input)). With H as input, that is an equation for the node hs. */
function playLines(
  input: Field,
  scale: number,
  reversible: (x: number) => number,
  cells: [pinning: number, shape: (x: number) => number][],
): string[] {
  const lines = cells.flatMap(([pinning, shape], n) => {
    const gap = `(${NODES[input]} - V(p${n}))`,
      slip = `(max(0, ${gap} - ${number(pinning)}) + min(0, ${gap} + ${number(pinning)}))`;
    return [
      ...pinning > 0 ? integrator(`p${n}`, `${slip}/${PLAY_LAG}`) : [],
      `By${n} y${n} 0 V = ${
        piecewise(pinning > 0 ? `V(p${n})` : NODES[input], scale, shape, 7, 2e-4 * Math.sqrt(cells.length))
      }`,
    ];
  });
  const total = [piecewise(NODES[input], scale, reversible), ...cells.map((_, n) => `V(y${n})`)].join(
    "\n+ + ",
  );
  return [
    ...lines,
    input === "b" ? `Bhs hs 0 V = ${total}` : `Bhs hs 0 I = ${total}\n+ - ${NODES[otherField(input)]}`,
  ];
}

/** Lines that set the node hs to the static field. */
function staticLines(model: Material): string[] {
  const { kind } = model, parameters = model instanceof Model ? model.parameters : {};
  if (kind === "lamination") return staticLines(parameters.material as Material);
  if (kind === "jiles-atherton") return jilesAthertonLines(parameters as JilesAthertonParameters);
  if (kind === "play") {
    const { anhysteretic, pinning, weights } = parameters as {
      anhysteretic: Model;
      pinning: number[];
      weights: number[];
    };
    const flux = valueOf(curveOf(anhysteretic, "exportModel")("h"));
    return playLines(
      "h",
      anhysteretic.typicalField,
      (h) => MU0 * h,
      pinning.map((field, n) => [field, (h) => weights[n] * (flux(h) - MU0 * h)]),
    );
  }
  if (kind === "preisach" || kind === "rayleigh") {
    const relays = relaysOf(model, "exportModel"), { pinning, positions, outputs } = relays.playForm;
    const scale = relays.input === "h" ? (model as Model).typicalField : peak(positions);
    return playLines(
      relays.input,
      scale,
      valueOf(relays.reversible()),
      outputs.map((output, n) => [pinning[n], valueOf(new Polyline(positions, output))]),
    );
  }
  if (!(model instanceof Model) || kind === "custom" || parameters.psi) {
    throw new InputError(
      `exportModel: this ${kind} model has no SPICE form. Fit "play" or "jiles-atherton" to its loops, and export that.`,
    );
  }
  return [`Bhs hs 0 V = ${piecewise("V(b)", 1, fieldAt(model), 4.5)}`];
}

export function spiceSubcircuit(model: Material, name: string, { turns, area, length }: Core): string[] {
  const field = fieldAt(model),
    dynamic = model.rateDependent
      ? ` + ${piecewise("V(rate)", 10, (rate) => field(0, rate) - field(0), 11)}`
      : "";
  return [
    "* p and n are the winding's ends. The voltages of h and b are H in A/m and B in T. The core starts demagnetised.",
    `.subckt ${name} p n h b params: turns=${turns} area=${area} length=${length}`,
    "Brate rate 0 V = V(p,n)/({turns}*{area})",
    ...integrator("b", "V(rate)"),
    ...staticLines(model),
    `Bh h 0 V = V(hs)${dynamic}`,
    "Bi p n I = V(h)*{length}/{turns}",
    `.ends ${name}`,
  ];
}
