/** Units as headers spell them, which is more freely than mathjs allows. */

export type UnitKind =
  | "field"
  | "flux"
  | "moment"
  | "momentPerMass"
  | "magnetisation"
  | "time"
  | "voltage"
  | "current"
  | "frequency"
  | "lossPerMass"
  | "lossPerVolume";

export interface ParsedUnit {
  kind: UnitKind;
  /** To SI. */
  factor: number;
  gauss: boolean;
}

const GAUSS = /^(g|gs|gauss)$/;

const BASES: [RegExp, UnitKind, number][] = [
  [/^(a|at|amps?|amperes?)\/(m|meter|metre)$/, "field", 1],
  [/^at?\/cm$/, "field", 100],
  [/^at?\/mm$/, "field", 1000],
  [/^at?\/in(ch)?$/, "field", 1 / 0.0254],
  [/^(oe|oersteds?)$/, "field", 1000 / (4 * Math.PI)],
  [/^(t|teslas?|wb\/m2|vs\/m2)$/, "flux", 1],
  [GAUSS, "flux", 1e-4],
  [/^(am2|j\/t)$/, "moment", 1],
  [/^emu$/, "moment", 1e-3],
  [/^(am2\/kg|emu\/g)$/, "momentPerMass", 1],
  [/^emu\/(cm3|cc)$/, "magnetisation", 1000],
  [/^(s|secs?|seconds?)$/, "time", 1],
  [/^(min|minutes?)$/, "time", 60],
  [/^(v|volts?)$/, "voltage", 1],
  [/^(a|amps?|amperes?)$/, "current", 1],
  [/^(hz|hertz)$/, "frequency", 1],
  [/^w\/kg$/, "lossPerMass", 1],
  [/^w\/g$/, "lossPerMass", 1000],
  [/^w\/lbs?$/, "lossPerMass", 1 / 0.45359237],
  [/^w\/m3$/, "lossPerVolume", 1],
  [/^w\/(cm3|cc)$/, "lossPerVolume", 1e6],
];

const PREFIXES: Record<string, number> = {
  "": 1,
  milli: 1e-3,
  micro: 1e-6,
  kilo: 1e3,
  p: 1e-12,
  n: 1e-9,
  u: 1e-6,
  m: 1e-3,
  k: 1e3,
  K: 1e3,
  M: 1e6,
};

/** A text with plain digits and letters, and with µ as u even where a wrong code page doubled it. */
export function plainSpelling(text: string): string {
  return text.replace(/Â(?=[µ²³·°])/g, "").replace(/Î¼/g, "u").normalize("NFKC").replace(/\p{Cf}/gu, "")
    .replace(/[μ\u039c]/g, "u").replace(/[−–]/g, "-");
}

/** Undefined for a unit that is unknown, or whose prefix cannot be trusted. */
export function parseUnit(text: string): ParsedUnit | undefined {
  const [, power = "0", rest] = /^\s*(?:[x×]?\s*(?:10\^|1e)([-+]?\d+)\s*)?(.*)$/is.exec(plainSpelling(text))!;
  const spelt = rest.replace(/[\s_-]per[\s_-]/gi, "/").replace(/[\s_*·.^{}]/g, "")
    .replace(/(?<=[aw])(cm|m|kg)-(\d)$/i, (_, unit, order) => `/${unit}${order === "1" ? "" : order}`);
  for (const [prefix, scale] of Object.entries(PREFIXES)) {
    const base = spelt.slice(prefix.length),
      found = spelt.startsWith(prefix) && BASES.find(([pattern]) => pattern.test(base.toLowerCase()));
    if (!found) continue;
    const [, kind, factor] = found;
    // Only fields and frequencies come in millions. In a header all of one case, their m could mean either.
    const large = (kind === "field" || kind === "frequency") && !/^oe/i.test(base);
    const oneCase = spelt === spelt.toLowerCase() || spelt === spelt.toUpperCase();
    if (large && oneCase && /^m$/i.test(prefix)) return undefined;
    return {
      kind,
      factor: 10 ** Number(power) * factor * (prefix === "M" && !large ? 1e-3 : scale),
      gauss: GAUSS.test(base.toLowerCase()),
    };
  }
  return undefined;
}
