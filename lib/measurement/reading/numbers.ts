/** Numbers as people and instruments write them. */

/** The decimal mark of a file. Where it is "unknown", a number such as 1,234 cannot be read. */
export type Decimal = "." | "," | "unknown";

const LONGEST_NUMBER = 80;
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/;
const GROUPED = {
  ".": /^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?$/,
};
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const CLOCK = /^(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)Z?$/;
const MISSING =
  /^([-+]?(nan|inf|infinity)|n\/?a|n\.a\.|null|none|missing|ovld|overflow|[-–—?*.]+|#[a-z/0]+[!?]?)$/i;

/** Without the marks of a number stored as text, and with plain signs, spaces and exponents. */
function tidy(cell: string): string {
  return cell.normalize("NFKC").replace(/\p{Cf}/gu, "").trim().replace(/^'|^="(.*)"$/, "$1").replace(
    /[−–‐](?=[\d.,])/g,
    "-",
  )
    .replace(/’/g, "'").replace(/(?<=[\d.])[dD](?=[-+]?\d+$)/, "e");
}

function withMark(text: string, mark: "." | ","): number {
  const other = mark === "." ? "," : ".",
    bare = GROUPED[mark].test(text) ? text.replace(mark === "." ? /[, ']/g : /[. ']/g, "") : text;
  const plain = bare.includes(other) ? "" : bare.replace(",", ".");
  return PLAIN.test(plain) ? Number(plain) : NaN;
}

/** Whether a cell would be another number under the other decimal mark. */
export function isAmbiguous(cell: string): boolean {
  return AMBIGUOUS.test(tidy(cell));
}

/** The number in a cell, or NaN. A time of day is in seconds. */
export function parseNumber(cell: string, decimal: Decimal): number {
  // The usual case, quickly. A letter in second place would be JavaScript's own 0x, 0o or 0b.
  const quick = decimal === "." && cell.charCodeAt(cell.length - 1) > 45 && !(cell.charCodeAt(1) > 57)
    ? Number(cell)
    : NaN;
  if (Number.isFinite(quick)) return quick;
  if (cell.length > LONGEST_NUMBER || !/\p{N}/u.test(cell)) return NaN;
  if (decimal === "," && !cell.includes(".") && PLAIN.test(cell.replace(",", "."))) {
    return Number(cell.replace(",", "."));
  }

  const text = tidy(cell), clock = CLOCK.exec(text);
  if (clock) {
    const [, day, hours, minutes, seconds] = clock;
    return (day ? Date.parse(day) / 1000 : 0) + 3600 * Number(hours) + 60 * Number(minutes) +
      Number(seconds.replace(",", "."));
  }
  if (decimal !== "unknown") return withMark(text, decimal);
  const byPoint = withMark(text, ".");
  return AMBIGUOUS.test(text) ? NaN : Number.isNaN(byPoint) ? withMark(text, ",") : byPoint;
}

export function looksNumeric(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell, ".")) || !Number.isNaN(parseNumber(cell, ","));
}

/** Whether a trimmed cell says that there is no value. */
export function isMissing(cell: string): boolean {
  return cell === "" || MISSING.test(cell);
}

/** The decimal mark that these cells show. */
export function detectDecimal(cells: string[]): Decimal {
  let points = 0, commas = 0, doubtfulCommas = 0;
  for (const cell of cells) {
    const [byPoint, byComma] = [parseNumber(cell, "."), parseNumber(cell, ",")];
    if (Number.isNaN(byPoint) !== Number.isNaN(byComma)) Number.isNaN(byComma) ? points++ : commas++;
    else if (cell.includes(",") && isAmbiguous(cell)) doubtfulCommas++;
  }
  if (commas > 20 * points) return ",";
  return points > 20 * commas || commas + doubtfulCommas === 0 ? "." : "unknown";
}
