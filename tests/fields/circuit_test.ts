import { assert, assertEquals, assertRejects } from "@std/assert";
import { circle, createMesh, InputError, linear, solve } from "../../mod.ts";
import { assertAllClose, assertClose } from "../support/checks.ts";
import { ringCore } from "../support/devices.ts";
import { onPath, run, scratch, testNeeding } from "../support/environment.ts";
import { interpolate } from "../../lib/numerics/arrays.ts";

const IRON = linear({ muR: 1000 }), OMEGA = 100 * Math.PI;
const L = (await solve(ringCore(IRON, { current: 1 }))).inductance("coil");
const wired = (circuit, winding = {}) => ({
  ...ringCore(IRON, { between: ["a", "0"], ...winding }),
  circuit,
});

Deno.test("a capacitor rings down through the coil", async () => {
  const result = await solve(
    wired({ bank: { capacitance: 1e-4, initialVoltage: 10, between: ["a", "0"] } }, { resistance: 2 }),
    { study: "transient", end: 0.02, accuracy: 1e-6 },
  );
  const damping = 1 / L, omega = Math.sqrt(1 / (L * 1e-4) - damping ** 2);
  assertAllClose(
    result.current("coil"),
    result.time.map((t) => 10 / (omega * L) * Math.exp(-damping * t) * Math.sin(omega * t)),
    1e-4,
  );
  assertClose(result.voltage("bank")[0], 10, 1e-9);
  assertClose(-result.balance.stored.at(-1), result.balance.dissipated.at(-1), 1e-4);
});

Deno.test("a switch hands the coil's current to a freewheeling diode, which lets it go at zero", async () => {
  const circuit = {
    supply: { voltage: 10, between: ["s", "0"] },
    switch: { closed: (t) => t <= 0.010001, between: ["s", "a"] },
    diode: { diode: { forwardVoltage: 0.7 }, between: ["0", "a"] },
  };
  const R = 5.001, top = 10 / R * (1 - Math.exp(-R * 0.01 / L));
  const exact = (t) =>
    t <= 0.01
      ? 10 / R * (1 - Math.exp(-R * t / L))
      : Math.max(0, (top + 0.7 / R) * Math.exp(-R * (t - 0.01) / L) - 0.7 / R);
  for (const options of [{ step: 1e-5 }, { step: 1e-5, integrator: "euler" }, {}]) {
    const result = await solve(wired(circuit, { resistance: 5 }), {
      study: "transient",
      end: 0.02,
      ...options,
    });
    assertAllClose(result.current("coil"), result.time.map(exact), 4e-3, JSON.stringify(options));
    assert(
      Math.abs(result.voltage("a").at(-1)) < 1e-3 && result.balance.error < 5e-3 &&
        result.losses().byRegion.diode > 0,
    );
  }
});

const TRANSFORMER = {
  mesh: createMesh({
    air: circle({ radius: 0.04, size: 0.012 }),
    core: circle({ radius: 0.03, innerRadius: 0.02, size: 0.008 }),
    primary: circle({ radius: 0.005, centre: [-0.01, 0], size: 0.008 }),
    secondary: circle({ radius: 0.005, centre: [0.01, 0], size: 0.008 }),
  }),
  regions: { core: IRON },
  windings: {
    primary: { go: "primary", turns: 200, resistance: 1, voltage: (t) => 100 * Math.sin(OMEGA * t) },
    secondary: { go: "secondary", turns: 100, resistance: 0.3, between: ["p", "q"] },
  },
  circuit: {
    ...Object.fromEntries(
      [["p", "out"], ["q", "out"], ["0", "p"], ["0", "q"]].map((
        between,
        n,
      ) => [`d${n}`, { diode: true, between }]),
    ),
    smoothing: { capacitance: 0.01, between: ["out", "0"] },
    load: { resistance: 50, between: ["out", "0"] },
  },
};

testNeeding(
  { ngspice: onPath("ngspice") },
  "a bridge rectifier on a transformer runs as in ngspice, and its periodic state is found",
  async () => {
    const field = await solve({
      ...TRANSFORMER,
      circuit: {},
      windings: { 1: { go: "primary", turns: 200 }, 2: { go: "secondary", turns: 100 } },
    });
    const [first, second, mutual] = [
      field.inductance("1"),
      field.inductance("2"),
      field.inductance("1", "2"),
    ];
    using folder = scratch();
    const deck = `bridge
V1 s 0 SIN(0 100 50)
R1 s a 1
L1 a 0 ${first}
L2 b q ${second}
K L1 L2 ${mutual / Math.sqrt(first * second)}
R2 p b 0.3
${
      ["p out", "q out", "0 p", "0 q"].map((nodes, n) =>
        `B${n} ${nodes} I=1e3*uramp(V(${nodes.replace(" ", ",")}))+1e-6*V(${nodes.replace(" ", ",")})`
      ).join("\n")
    }
C1 out 0 0.01
R3 out 0 50
.options method=gear
.control
tran 2e-5 2 0 2e-5 uic
wrdata out.txt v(out)
quit
.endc
.end
`;
    const { code, stderr } = await run("ngspice", ["-b", folder.write("bridge.cir", deck)], {
      cwd: folder.path,
    });
    assertEquals(code, 0, stderr);
    const rows = Deno.readTextFileSync(folder.file("out.txt")).trim().split("\n").map((line) =>
      line.trim().split(/\s+/).map(Number)
    );
    const times = Float64Array.from(rows, ([t]) => t), volts = rows.map(([, v]) => v);
    const start = await solve(TRANSFORMER, { study: "transient", end: 0.06, step: 5e-5 });
    assertAllClose(start.voltage("out"), start.time.map((t) => interpolate(times, volts, t)), 2e-3);
    const steady = await solve(TRANSFORMER, { study: "periodic", frequency: 50, steps: 400, accuracy: 1e-4 });
    assertAllClose(steady.voltage("out"), steady.time.map((t) => interpolate(times, volts, 1.98 + t)), 2e-3);
    assert(steady.periods <= 15, String(steady.periods));
  },
);

Deno.test("singular circuits are refused with the branches at fault", async () => {
  const across = (part) => ({ ...part, between: ["a", "0"] }),
    refused = (problem, text, study = "transient") =>
      assertRejects(
        () => solve(problem, { study, ...study === "transient" && { end: 1, steps: 2 } }),
        InputError,
        text,
      );
  await refused(
    wired({ v1: across({ voltage: 1 }), v2: across({ voltage: 2 }) }),
    'singular: nothing limits the current round "v2", "v1"',
  );
  await refused(
    wired({ i1: { current: 1, between: ["a", "b"] }, i2: { current: 2, between: ["b", "0"] } }),
    'the node "b" is reached only through "i1", "i2"',
  );
  await refused(wired({ v: { voltage: 1, between: ["A", "0"] } }), 'the node "a" is joined to "coil" alone');
  await refused(ringCore(IRON, { voltage: 1 }), 'round "coil" in a static study', "static");
  await refused(
    wired({ c1: { capacitance: 1, between: ["a", "b"] }, c2: { capacitance: 1, between: ["b", "0"] } }),
    '"c1", "c2"',
    "static",
  );
  const twice = {
    ...ringCore(IRON, {}),
    windings: { one: { go: "coil", voltage: 1 }, other: { go: "coil", voltage: 2 } },
  };
  await refused(twice, "singular: nothing fixes the current of");
  await refused(wired({ r: across({}) }), "circuit.r is empty");
  await refused(wired({ r: across({ resistence: 1 }) }), '"resistance"');
  await refused(wired({ s: across({ closed: () => "yes" }) }), "true or false");
});
