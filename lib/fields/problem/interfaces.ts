import { checkKeys, isList, readChoice } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { entriesOf } from "./regions.ts";

/** Two curves or surfaces of the outline that lie on each other, and need not share their nodes. */
export interface InterfaceOptions {
  between: readonly (string | number)[];
  coupling?: "mortar" | "master-slave";
  /** What leaves at one end comes back at the other, as it is or with the opposite sign. */
  ends?: "periodic" | "antiperiodic";
}

export interface Interface {
  place: string;
  /** Sides in 2D, and faces in 3D. The slave has more, or else is the first. */
  slave: Int32Array;
  master: Int32Array;
  mortar: boolean;
  /** The sign of what comes back, or 0. */
  wraps: number;
}

export function readInterfaces(
  given: Record<string, InterfaceOptions> | undefined,
  find: (name: unknown, place: string) => Int32Array,
  isOutline: (side: number) => boolean,
): Interface[] {
  return entriesOf(given, "solve: interfaces").map(([name, options]) => {
    const place = `solve: interfaces.${name}`;
    checkKeys(options, ["between", "coupling", "ends"], place);
    const { between, coupling = "mortar", ends } = options;
    if (!isList(between) || between.length !== 2 || between[0] === between[1]) {
      throw new InputError(`${place}.between is ${show(between)}. Give the names of its two faces.`);
    }
    const [slave, master] = between.map((own) => find(own, place)).sort((a, b) => b.length - a.length);
    if (![...slave, ...master].every(isOutline)) {
      throw new InputError(
        `${place} runs inside one mesh. Mesh its two parts on their own, and put them together with joinMeshes.`,
      );
    }
    return {
      place,
      slave,
      master,
      mortar: readChoice(coupling, ["mortar", "master-slave"], `${place}.coupling`) === "mortar",
      wraps: ends === undefined
        ? 0
        : readChoice(ends, ["periodic", "antiperiodic"], `${place}.ends`) === "periodic"
        ? 1
        : -1,
    };
  });
}
