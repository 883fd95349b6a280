import { extent } from "../numerics/arrays.ts";
import { InputError } from "../numerics/errors.ts";
import { formatNumber } from "../numerics/text.ts";
import type { Axis } from "./chart.ts";
import type { ObservableOptions } from "./observable.ts";

const PREFIXES: Record<number, string> = {
  "-12": "p",
  "-9": "n",
  "-6": "µ",
  "-3": "m",
  0: "",
  3: "k",
  6: "M",
  9: "G",
};

/** The range that an axis shows. */
export function rangeOf(axis: Axis, columns: Float64Array[]): [number, number] {
  const ends = columns.flatMap((values) =>
    extent(axis.type === "log" ? values.filter((value) => value > 0) : values)
  );
  const [least, greatest] = axis.domain ?? extent(ends.filter(Number.isFinite));
  if (axis.type === "log" && !(least > 0 && least < Infinity)) {
    throw new InputError(
      `plot: the ${axis.name} axis is logarithmic, but has no range above 0. Use { type: "linear" }.`,
    );
  }
  return [least, greatest];
}

/** Ticks at 1, 2 and 5 times a power of ten, at fewer of those over many decades, and evenly within a narrow range. */
function logTicks(least: number, greatest: number): number[] {
  const first = Math.floor(Math.log10(least)),
    decades = Math.log10(greatest / least),
    stride = Math.ceil(decades / 8);
  const spacing = (greatest - least) / 7 || least, power = 10 ** Math.floor(Math.log10(spacing));
  const step = power * [1, 2, 5, 10].find((digit) => digit * power >= spacing)!;
  const ticks = decades < 0.9
    ? Array.from({ length: 9 }, (_, n) => Number(((Math.floor(least / step) + n) * step).toPrecision(12)))
    : Array.from({ length: Math.ceil(decades) + 2 }, (_, n) => first + n).filter((power) =>
      power % stride === 0
    )
      .flatMap((power) => (decades > 2.2 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${power}`)));
  return ticks.filter((tick) => tick >= least && tick <= greatest);
}

/** The label of an axis, and its scale for Observable Plot. Data stay in SI units; only the ticks take the prefix. */
export function layOutAxis(
  axis: Axis,
  [least, greatest]: [number, number],
  pixels: number,
): { label: string; scale: ObservableOptions["x"] } {
  const size = Math.max(Math.abs(least), Math.abs(greatest)), log = axis.type === "log";
  const plain = !axis.unit || axis.unit === "%" || axis.label !== undefined || log || size === 0 ||
    (size >= 0.05 && size < 1e4);
  const power = axis.unitPower !== undefined && axis.label === undefined
    ? axis.unitPower
    : plain
    ? 0
    : Math.max(-12, Math.min(9, 3 * Math.floor(Math.log10(size) / 3)));
  const digits = Math.min(15, 4 + Math.ceil(Math.log10(size / (Math.abs(greatest - least) || size) || 1)));
  const count = Math.max(3, Math.round(pixels / 80));
  return {
    label: axis.label ?? (axis.unit ? `${axis.name} (${PREFIXES[power]}${axis.unit})` : axis.name),
    scale: {
      type: axis.type ?? "linear",
      domain: axis.domain && [...axis.domain],
      label: null,
      grid: true,
      inset: axis.domain ? 0 : 10,
      ticks: log
        ? logTicks(least, greatest)
        : axis.whole
        ? Math.min(count, Math.max(1, greatest - least))
        : count,
      tickFormat: (tick: number) => formatNumber(tick / 10 ** power, digits).replaceAll("-", "−"),
    },
  };
}
