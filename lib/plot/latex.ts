/** Tables for LaTeX, in which every cell stays text. They need the booktabs package, and compile with pdfLaTeX. */
import { printable } from "../numerics/text.ts";
import { numericColumns, type Table } from "./table.ts";

const GREEK =
  "α alpha β beta γ gamma δ delta ε varepsilon η eta θ theta κ kappa λ lambda μ mu µ mu ν nu π pi ρ rho σ sigma τ tau " +
  "φ varphi χ chi ψ psi ω omega Δ Delta Σ Sigma Φ Phi Ψ Psi Ω Omega \u2126 Omega ∠ angle √ surd · cdot × times ± pm ≤ leq ≥ geq ∞ infty ∮ oint ∫ int → to";

const SPECIAL: Record<string, string> = {
  ...Object.fromEntries(
    Array.from(GREEK.matchAll(/(\S) (\w+)/g), ([, letter, name]) => [letter, `$\\${name}$`]),
  ),
  ...Object.fromEntries(Array.from("&%$#_{}", (sign) => [sign, `\\${sign}`])),
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "{\\ttfamily\\char34}",
  "`": "\\textasciigrave{}",
  "[": "{[}",
  "*": "{*}",
  "²": "$^2$",
  "³": "$^3$",
  "°": "$^\\circ$",
  "−": "$-$",
  "–": "--",
  "…": "\\dots{}",
  "\n": " ",
};

export function escapeLatex(text: string): string {
  return Array.from(printable(text), (letter) => SPECIAL[letter] ?? letter).join("");
}

function numberOf(text: string): string {
  if (/^[-\d.e]+ to [-\d.e]+$/.test(text)) return text.split(" to ").map(numberOf).join(" to ");
  const [, digits, power, rest] = /^([-+]?[\d.]+)(?:e(-?\d+))?( %)?$/.exec(text) ?? [];
  return digits
    ? `$${digits}${power ? `\\times10^{${power}}` : ""}$${rest ? "\\,\\%" : ""}`
    : escapeLatex(text);
}

export function tableToLatex(table: Table): string {
  const numeric = numericColumns(table), line = (cells: string[]): string => `    ${cells.join(" & ")} \\\\`;
  return [
    "\\begin{table}",
    "  \\centering",
    ...table.title ? [`  \\caption{${escapeLatex(table.title)}}`] : [],
    `  \\begin{tabular}{${numeric.map((right) => right ? "r" : "l").join("")}}`,
    "    \\toprule",
    line(table.header.map(escapeLatex)),
    "    \\midrule",
    ...table.rows.map((row) => line(row.map(numberOf))),
    "    \\bottomrule",
    "  \\end{tabular}",
    "\\end{table}\n",
  ].join("\n");
}
