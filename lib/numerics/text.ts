/** A number to a few significant digits, in exponent form only where that is easier to read. */
export function formatNumber(value: number, digits = 5): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6)
    ? rounded.toExponential().replace("e+", "e")
    : String(rounded);
}

/** A fraction as a percentage. */
export function formatPercent(fraction: number): string {
  return `${formatNumber(100 * fraction, 3)} %`;
}

/** Replaces the characters that XML forbids and that terminals act on. Tabs and line feeds stay. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/(?![\t\n])[\p{Cc}\ufffe\uffff]/gu, " ");
}

/** Text made safe for the content or a quoted attribute of HTML and SVG. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
