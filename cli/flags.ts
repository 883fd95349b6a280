/** Flags that stand for options of the library. */
import { parseArgs } from "node:util";
import { suggest } from "../lib/numerics/arguments.ts";
import { InputError } from "../lib/numerics/errors.ts";

/** How a flag's text becomes an option's value. A switch has no text. Settings and axes are name=value, and may repeat. */
export type FlagType = "text" | "quantity" | "list" | "pairs" | "switch" | "settings" | "axes";

export interface Flag {
  type: FlagType;
  /** The example of its value, and its meaning, for the usage text. */
  usage: [value: string, meaning: string];
}

export type Flags = Record<string, Flag>;

const asQuantity = (text: string): number | string =>
  text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : text;

/** JSON if it is that, and else the text itself. */
function asValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return asQuantity(text);
  }
}

/** Whether a flag takes name=value, and may be given again for another name. */
const isNamed = (type?: FlagType): boolean => type === "settings" || type === "axes";

function convert(name: string, type: FlagType, text: string): unknown {
  if (isNamed(type)) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (!key) throw new InputError(`--${name}: "${text}" has no value. Write name=value.`);
    const whole = asValue(value);
    return { [key]: type === "settings" || Array.isArray(whole) ? whole : value.split(",").map(asValue) };
  }
  if (type === "quantity") return asQuantity(text);
  if (type === "list") return text.split(",").map((entry) => asQuantity(entry.trim()));
  if (type !== "pairs") return text;
  return Object.fromEntries(
    text.split(",").map((pair) => {
      const [key, value] = pair.split("=").map((part) => part.trim());
      if (!value) {
        throw new InputError(
          `--${name}: "${pair}" has no value. Write name=value, with commas between several.`,
        );
      }
      return [key, value.includes("..") ? value.split("..").map(asQuantity) : asQuantity(value)];
    }),
  );
}

/** The positional arguments, and the options under their names in camel case. */
export function parseFlags(
  command: string,
  args: string[],
  flags: Flags,
): { paths: string[]; options: Record<string, unknown> } {
  const types = Object.entries(flags).map(([name, { type }]) =>
    [name, { type: type === "switch" ? "boolean" : "string" }] as const
  );
  const { positionals, tokens } = parseArgs({
    args,
    options: Object.fromEntries(types),
    strict: false,
    tokens: true,
  });
  const options = tokens.flatMap((token) => {
    if (token.kind !== "option") return [];
    const { name, rawName, value } = token, type = Object.hasOwn(flags, name) ? flags[name].type : undefined;
    if (!type) {
      throw new InputError(
        `${command}: ${rawName} is unknown. ${
          suggest(
            rawName,
            Object.keys(flags).map((flag) => `--${flag}`).concat("--help"),
          )
        }`,
      );
    }
    if (
      type === "switch"
        ? value !== undefined
        : value === undefined || (value.startsWith("--") && !token.inlineValue)
    ) {
      throw new InputError(
        `${command}: ${rawName} ${
          type === "switch" ? "takes no value" : `needs a value, as in ${rawName} ${flags[name].usage[0]}`
        }.`,
      );
    }
    return [[
      name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase()),
      type === "switch" || convert(name, type, value!),
    ]];
  });
  const merged = Array.from(Map.groupBy(options, ([name]) => name as string), ([name, entries]) => {
    const repeats = isNamed(flags[name]?.type),
      values = entries.map(([, value]) => value);
    return [name, repeats ? Object.assign({}, ...values) : values.at(-1)];
  });
  return { paths: positionals, options: Object.fromEntries(merged) };
}

/** Flags for what a file leaves open. */
export const FILE_FLAGS: Flags = {
  columns: { type: "list", usage: ['"H (Oe),B (kG)"', "names and units of the columns"] },
  units: { type: "pairs", usage: ["h=Oe,b=mT", "units of quantities"] },
  decimal: { type: "text", usage: [",", "the decimal mark"] },
  delimiter: { type: "text", usage: ['";"', "what parts the cells"] },
  encoding: { type: "text", usage: ["shift_jis", "the text's encoding"] },
  sheet: { type: "text", usage: ["NAME", "the sheet of a workbook"] },
  interval: { type: "quantity", usage: ['"10 ns"', "the time between rows"] },
  "skip-bad-rows": { type: "switch", usage: ["", "drop rows that cannot be read"] },
  adjusted: { type: "switch", usage: ["", "take MicroMag's adjusted columns"] },
};

/** Flags for what it takes to make loops of a file. */
export const SAMPLE_FLAGS: Flags = {
  volume: { type: "quantity", usage: ['"10 mm^3"', "the sample's volume"] },
  mass: { type: "quantity", usage: ['"50 mg"', "its mass"] },
  density: { type: "quantity", usage: ["7650", "its density"] },
  turns: { type: "list", usage: ["10,20", "turns of both windings, or primary and secondary"] },
  area: { type: "quantity", usage: ['"33 mm^2"', "the core's cross-section"] },
  length: { type: "quantity", usage: ['"54 mm"', "its magnetic path"] },
  voltage: { type: "text", usage: ["CH1", "the channel of the voltage"] },
  current: { type: "text", usage: ["CH2", "the channel of the current"] },
  shunt: { type: "quantity", usage: ["0.1", "ohms, if the current is in volts"] },
  delay: { type: "quantity", usage: ['"2 ns"', "the lag of the current's probe"] },
  bias: { type: "switch", usage: ["", "keep the current's mean"] },
  frequency: { type: "quantity", usage: ["50", "the frequency, if the file has none"] },
};
