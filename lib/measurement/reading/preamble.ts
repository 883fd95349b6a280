/** Settings in the lines above a table. */
import type { Block, TextRow } from "./blocks.ts";
import { splitHeading } from "./headings.ts";
import { parseNumber } from "./numbers.ts";
import { parseUnit, type UnitKind } from "./unit_names.ts";

const NUMBER = /([-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)[\s,;]*([^\s,;]*)/i;

/** The number after a key, as in "Sample Interval,1e-9" or "dt (ms): 2", in SI units. */
export function settingIn(rows: TextRow[], key: RegExp, kind?: UnitKind): number | undefined {
  for (const { cells } of rows) {
    const text = cells.join(" "),
      at = key.exec(text),
      rest = at ? text.slice(at.index + at[0].length) : "",
      found = NUMBER.exec(rest);
    if (!found || !/^[\s:=]*([([][^)\]]*[)\]])?[\s:=]*$/.test(rest.slice(0, found.index))) continue;
    const unit = parseUnit(found[2].replace(/Sa?\/s$/, "Hz")) ??
      splitHeading(`x ${rest.slice(0, found.index).replace(/[:=]/g, "")}`).unit;
    return Number(found[1].replace(",", ".")) * (unit && unit.kind === kind ? unit.factor : 1);
  }
  return undefined;
}

/** The time of the first row and the time between rows, where a header states them. */
export function timeBase({ above }: Pick<Block, "above">): { start: number; interval: number } | undefined {
  // Some oscilloscopes put the keys in one row and their values in the next.
  const below = (key: RegExp): number | undefined => {
    const n = above.findIndex(({ cells }) => cells.some((cell) => key.test(cell)));
    const cell = above[n + 1]?.cells[above[n]?.cells.findIndex((cell) => key.test(cell))] ?? "",
      value = parseNumber(cell.replace(",", "."), ".");
    return n >= 0 && Number.isFinite(value) ? value : undefined;
  };
  const interval =
    /\b(sampl(e|ing)[\s_]*(interval|period|time)|x?[\s_]*increment|delta[\s_]*[xt]|time[\s_]*step|dt|tinc)\b/i;
  const start = /\b(start([\s_]*time)?|x[\s_]*origin|x0|t0)\b/i;
  const rate = settingIn(above, /\bsampl(e|ing)[\s_]*(rate|frequency)\b/i, "frequency");
  const step = settingIn(above, interval, "time") ?? below(interval) ?? (rate && 1 / rate);
  return step && step > 0
    ? { start: settingIn(above, start, "time") ?? below(start) ?? 0, interval: step }
    : undefined;
}
