/** What a column's heading says that it holds. */
import { MU0 } from "../../numerics/constants.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Measured } from "../measurement.ts";
import type { Source } from "./options.ts";
import { type ParsedUnit, parseUnit, plainSpelling, type UnitKind } from "./unit_names.ts";

export interface Meaning {
  name: string;
  quantity: Measured | "group";
  /** To SI. */
  factor: number;
  /** Why the unit is not known, and what settles it. */
  doubt?: string;
  /** Set where the unit was taken to be SI for lack of one. */
  assumed?: boolean;
  /** The frequency that a column of losses belongs to. */
  frequency?: number;
}

type Named =
  | "h"
  | "b"
  | "j"
  | "m"
  | "moment"
  | "time"
  | "voltage"
  | "current"
  | "frequency"
  | "loss"
  | "group";

const SUFFIX =
  "(_?(ext|app|appl|applied|int|eff|max|peak|pk|hat|meas|field|up|down|asc|desc|[amxyz]))?_?\\d*";
const symbol = (letters: string): RegExp =>
  new RegExp(`(^|[^\\p{L}\\d'])(${letters})${SUFFIX}($|[^\\p{L}\\d'])`, "iu");

/** The first that matches wins, so symbols beat the vaguer words. */
const NAMES: [RegExp, Named | undefined][] = [
  [
    /\b(std|err|error|uncertainty|quad|raw|min|range|status|averaging|coerciv\w*|remanen\w*|permeab\w*|temp\w*)\b|^d[bmh]\b|\/d[ht]\b/i,
    undefined,
  ],
  [
    /^(loop|cycle|curve|branch|segment|sweep|run|label|name|series|direction|forc)s?\b[\s_-]*(id|no|nr|number|num|index|name|#)?\.?$/i,
    "group",
  ],
  [/^(ch|channel)[\s_]*\w$/i, "voltage"],
  [/loss|verlust|pertes/i, "loss"],
  [/(m?u_?0|4\s*(π|pi))[\s*·_]*m\b|polari[sz]/i, "j"],
  [/\bb\s*-\s*(m?u_?0[\s*·]*)?h\b/i, "j"],
  [symbol("(m?u_?0[\\s*·_]*)?h"), "h"],
  [symbol("b"), "b"],
  [symbol("j"), "j"],
  [/flux[\s_]*density|indu[ck]tion|flussdichte/i, "b"],
  [/moment/i, "moment"],
  [/magneti[sz]ation/i, "m"],
  [/field|feldst|magneti[sz]ing force/i, "h"],
  [/^(time|zeit|temps|t$|seconds?$)/i, "time"],
  [/^(freq|f$)/i, "frequency"],
  [/^(p|p[scv]|pcv|pfe)($|[\s_\d@])/i, "loss"],
  [/current|^i_?(\d*|p|pri\w*)$/i, "current"],
  [/volt|^[uv]_?(\d*|s|sec\w*)$/i, "voltage"],
  [symbol("^m"), "m"],
];

/** For each name, what it is in each kind of unit, with any further factor to SI. */
const BY_UNIT: Record<string, Partial<Record<UnitKind, [Measured, number?]>>> = {
  h: { field: ["h"], flux: ["h", 1 / MU0] },
  b: { flux: ["b"] },
  j: { flux: ["j"] },
  m: {
    field: ["m"],
    magnetisation: ["m"],
    flux: ["j"],
    moment: ["moment"],
    momentPerMass: ["momentPerMass"],
  },
  moment: { moment: ["moment"], momentPerMass: ["momentPerMass"], field: ["m"], magnetisation: ["m"] },
  time: { time: ["time"] },
  voltage: { voltage: ["voltage"], current: ["current"] },
  current: { current: ["current"], voltage: ["voltage"] },
  frequency: { frequency: ["frequency"] },
  loss: { lossPerMass: ["lossPerMass"], lossPerVolume: ["lossPerVolume"] },
};

/** Units that tell the quantity by themselves. */
const SELF_EVIDENT: UnitKind[] = [
  "moment",
  "momentPerMass",
  "time",
  "voltage",
  "current",
  "lossPerMass",
  "lossPerVolume",
];
/** Without a unit these are taken in SI. The others are as often in cgs. */
const SI_BY_DEFAULT = ["h", "b", "j", "time", "voltage", "current", "frequency"];

/** A heading's name and unit, however they are joined. `unknown` is a bracketed unit that means nothing here. */
export function splitHeading(heading: string): { name: string; unit?: ParsedUnit; unknown?: string } {
  const text = plainSpelling(heading.slice(0, 200)).replace(/^[#%!/\s]+/, "").trim(),
    brackets = [...text.matchAll(/[([{]([^()[\]{}]*)[)\]}]/g)].reverse();
  for (const { 0: whole, 1: inner, index } of brackets) {
    const unit = parseUnit(inner);
    if (unit) {
      return {
        name: `${text.slice(0, index)} ${text.slice(index + whole.length)}`.replace(/[\s/]+$/, "").trim(),
        unit,
      };
    }
  }
  for (const { 0: joint, index } of text.matchAll(/\s+in\s+|_in_|[\s_/,:-]+/g)) {
    const name = text.slice(0, index),
      unit = index > 0 ? parseUnit(text.slice(index + joint.length)) : undefined;
    // In "Channel A" and "loop 1.5 T" the last word is no unit of the column.
    if (
      unit && !/^(ch|channel)$|[\s=]\d*\.\d+$|=\d+$/i.test(name) &&
      !(unit.kind === "frequency" && /\d$/.test(name))
    ) return { name, unit };
  }
  const [last] = brackets, slashed = /^(\w{1,4})\s*(?:\/|\sin\s)\s*(.+)$/.exec(text);
  if (last) return { name: text.replace(last[0], "").trim(), unknown: last[1] };
  return slashed ? { name: slashed[1], unknown: slashed[2] } : { name: text };
}

const FREQUENCY = /(\d+(?:[.,]\d+)?)[\s_]*(k|M)?Hz/i;

/** A frequency such as "50 Hz" or "f=1.5kHz" within a text. */
export function frequencyIn(text: string): number | undefined {
  const found = FREQUENCY.exec(text);
  return found
    ? Number(found[1].replace(",", ".")) * ({ k: 1e3, K: 1e3, M: 1e6, m: 1e-3 }[found[2]] ?? 1)
    : undefined;
}

export function interpretHeading(heading: string, { options, place }: Source): Meaning {
  const { name, unit: written, unknown } = splitHeading(heading),
    other = { name: heading, quantity: "other", factor: 1 } as const;
  const frequency = frequencyIn(heading),
    words = name.replace(FREQUENCY, " "),
    spaced = words.replace(/_/g, " ");
  const match = NAMES.find(([pattern]) => pattern.test(words) || pattern.test(spaced));
  const lossColumn = written?.kind.startsWith("loss") || (frequency !== undefined && !match);
  const named = lossColumn ? "loss" : match?.[1];
  if (named === "group") return { ...other, quantity: "group" };
  if (!named) {
    return !match && written && SELF_EVIDENT.includes(written.kind)
      ? { ...other, quantity: written.kind as Measured, factor: written.factor }
      : other;
  }

  const given = options.units?.[named], unit = given === undefined ? written : parseUnit(String(given));
  const [quantity, further = 1] = unit && BY_UNIT[named][unit.kind] || [];
  if (given !== undefined && !quantity) {
    throw new InputError(
      `${place}: units.${named} is "${given}", which is no unit of that quantity. Check its spelling.`,
    );
  }
  const doubtful = (cause: string): Meaning => ({
    name: heading,
    quantity: named === "loss" ? "lossPerMass" : named,
    factor: 1,
    frequency,
    doubt:
      `the column "${heading}" ${cause}. Give { units: { ${named}: "…" } }, or rename it with { columns }.`,
  });
  if (named === "m" && unit?.gauss && !given) {
    return doubtful("is in gauss, which may mean M in emu/cm3 or 4πM in G");
  }
  if (quantity) return { name: heading, quantity, factor: unit!.factor * further, frequency };
  if (written) return doubtful("has a unit that does not suit its name");
  if (
    unknown !== undefined && !/^(\d+|up|down|asc\w*|desc\w*|rising|falling|measured|loop.*)$/i.test(unknown)
  ) return doubtful(`has the unknown unit "${unknown}"`);
  // A tail such as that of "B_kGz" may be a misspelt unit, so SI is assumed only where nothing like it is left over.
  const plain = SI_BY_DEFAULT.includes(named) &&
    !/^[hbj][\s_]+(?![xyzam]$|\d)\S{1,4}$/i.test(
      name.replace(/[\s_](max|peak|pk|ext|app|int|up|down|asc|desc)$/i, ""),
    );
  return plain
    ? {
      ...other,
      quantity: named as Measured,
      factor: named === "h" && /u_?0/.test(name) ? 1 / MU0 : 1,
      assumed: true,
    }
    : doubtful("has no unit");
}
