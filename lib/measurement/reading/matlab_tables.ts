/** MATLAB's variables as tables, with their names as headings. */
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../numerics/errors.ts";
import { Block, Column, type TextRow } from "./blocks.ts";
import { interpretHeading } from "./headings.ts";
import { readLimited } from "./limits.ts";
import { isMatlab, readVariables, type Variable } from "./matlab.ts";
import type { Source } from "./options.ts";

/** A matrix's columns, or its rows if those are the longer. */
function seriesOf({ rows, values }: Variable): Float64Array[] {
  const columns = values.length / rows;
  if (rows >= columns) {
    return Array.from({ length: columns }, (_, c) => values.subarray(c * rows, (c + 1) * rows));
  }
  return Array.from(
    { length: rows },
    (_, r) => new Float64Array(columns).map((_, c) => values[c * rows + r]),
  );
}

function toBlock(series: { heading: string; values: Float64Array }[], settings: TextRow[]): Block {
  const headings = series.map(({ heading }) => heading);
  const block = new Block(
    headings.some(Boolean) ? [...settings, { text: headings.join("\t"), cells: headings }] : settings,
    "",
  );
  for (const { values } of series) {
    const column = new Column();
    values.forEach((value, row) => {
      if (row >= block.rows) block.lines.set(row, row + 1);
      if (!Number.isFinite(value)) return;
      column.numbers.set(row, value);
      column.numeric++;
    });
    block.columns.push(column);
  }
  return block;
}

/** The tables of a MATLAB file. If it holds only H or only B, the file named for the other is read with it. */
export async function readMatlabTables(bytes: Uint8Array, source: Source): Promise<Block[]> {
  const { path, place } = source,
    quantityOf = (name: string): string => interpretHeading(name, source).quantity;
  const name = basename(path),
    variables = readVariables(bytes, place),
    arrays = (): Variable[] => variables.filter(({ values }) => values.length > 1);
  const twin = join(dirname(path), name.replace(/^[BH](?![a-z])/, (letter) => letter === "B" ? "H" : "B"));
  if (arrays().length === 1 && basename(twin) !== name && existsSync(twin)) {
    const other = await readLimited(twin, place);
    const [own, added] = [
      arrays(),
      isMatlab(other) ? readVariables(other, twin).filter(({ values }) => values.length > 1) : [],
    ];
    if (added.length === 1 && added[0].values.length === own[0].values.length) {
      [own[0].name, added[0].name] = [name[0], basename(twin)[0]];
      variables.push(added[0]);
      source.notes.push(`${basename(twin)[0]} was read from ${basename(twin)}.`);
    }
  }
  if (arrays().length === 0) {
    throw new InputError(
      `${place} holds no real numeric array. Save H and B as plain vectors, not as a table.`,
    );
  }
  const settings = variables.filter(({ values }) => values.length === 1).map(({ name, values }) => ({
    text: `${name}: ${values[0]}`,
    cells: [`${name}:`, `${values[0]}`],
  }));
  const known = arrays().filter(({ name }) => quantityOf(name) !== "other");
  if (known.length < 2 && arrays().some((variable) => seriesOf(variable).length > 1)) {
    return arrays().map((variable) =>
      toBlock(seriesOf(variable).map((values) => ({ heading: "", values })), settings)
    );
  }
  const chosen = known.length < 2 || source.options.columns ? arrays() : known;
  return [
    toBlock(
      chosen.flatMap((variable) => seriesOf(variable).map((values) => ({ heading: variable.name, values }))),
      settings,
    ),
  ];
}
