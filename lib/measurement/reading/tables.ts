/** Turns tables of numbers into recordings: by their headings, side by side, and by a column that counts loops. */
import { peak, tabulate } from "../../numerics/arrays.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { type Channel, type Measured, type Recording, RESPONSES, SI_UNITS } from "../measurement.ts";
import type { Block, Column } from "./blocks.ts";
import { type Header, headerOf, LARGEST_BARE_FLUX } from "./header.ts";
import { frequencyIn, interpretHeading, type Meaning } from "./headings.ts";
import { isAmbiguous } from "./numbers.ts";
import type { Source } from "./options.ts";
import { settingIn, timeBase } from "./preamble.ts";

interface Field extends Meaning {
  column: Column;
  index: number;
  group: string;
}

const isResponse = ({ quantity }: Meaning): boolean => (RESPONSES as readonly string[]).includes(quantity);
const isLoss = ({ quantity }: Meaning): boolean => quantity.startsWith("loss");

/** In a table with a column of losses for each frequency, the unit and the frequencies stand around the headings. */
function lossHeading(heading: string, group: string, preambleText: string): string {
  const unit = /[mk]?W\s*\/\s*(kg|lb|c?m\^?[3³])/i.exec(`${heading} ${group} ${preambleText}`)?.[0];
  const bareNumber = [heading, group].find((text) => /^\d+([.,]\d+)?$/.test(text));
  const hertz = /\b[kM]?Hz\b/.exec(`${group} ${preambleText}`)?.[0];
  const frequency = frequencyIn(`${heading} ${group}`) ??
    (bareNumber && hertz ? frequencyIn(`${bareNumber} ${hertz}`) : undefined);
  return frequency === undefined ? heading : `loss at ${frequency} Hz${unit ? ` (${unit})` : ""}`;
}

function fieldsOf(block: Block, { headings, groups, preamble }: Header, source: Source): Field[] {
  const preambleText = [...preamble.slice(-5).map(({ text }) => text), ...headings.slice(0, 50)].join(" ");
  const named = headings.filter(Boolean).length,
    filled = block.columns.filter(({ numeric }) => 2 * numeric > block.rows).length;
  if (named > 0 && filled >= named + 2 && !source.options.columns) {
    throw new InputError(
      `${source.place}: the rows from ${
        block.locate(block.lines.values[0])
      } have ${filled} numbers, but the header names ${named}. ` +
        "If commas both part the cells and mark decimals, export the file with semicolons. Otherwise give { columns }.",
    );
  }
  return block.columns.flatMap((column, index) => {
    const heading = headings[index] ?? "", group = groups[index] ?? "";
    let meaning = interpretHeading(heading, source);
    const renamed = meaning.quantity === "other" || isLoss(meaning)
      ? lossHeading(heading, group, preambleText)
      : heading;
    if (renamed !== heading) meaning = interpretHeading(renamed, source);
    if (meaning.assumed && isResponse(meaning) && peak(column.numbers.values) > 3 * LARGEST_BARE_FLUX) {
      meaning.doubt =
        `the column "${heading}" has no unit, and its values are too large for tesla. Give { units: { ${meaning.quantity}: "mT" } } or the like.`;
    }
    const useful = meaning.quantity === "other"
      ? column.numeric > column.textual
      : column.numeric + column.textual > 0;
    return useful ? { ...meaning, name: meaning.name || `column ${index + 1}`, column, index, group } : [];
  });
}

/** The sets of columns that belong together: each response with its H, or each column of losses with its B. */
function sideBySide(fields: Field[]): { fields: Field[]; label?: string }[] {
  const losses = fields.filter(isLoss),
    best = RESPONSES.find((quantity) => fields.some((field) => field.quantity === quantity));
  const fluxes = fields.filter(({ quantity }) => quantity === best),
    strengths = fields.filter(({ quantity }) => quantity === "h");
  const [outputs, inputs] = losses.length > 1 ? [losses, fluxes] : [fluxes, strengths];
  if (outputs.length < 2 || inputs.length === 0) return [{ fields }];
  const shared = fields.filter((field) =>
    !outputs.includes(field) && !inputs.includes(field) && field.quantity !== "other" && !isResponse(field)
  )
    .filter((field, _, all) => all.filter(({ quantity }) => quantity === field.quantity).length === 1);
  const distinct = new Set(outputs.map(({ group }) => group)).size === outputs.length;
  return outputs.map((output, n) => {
    const input = inputs.length === outputs.length
      ? inputs[n]
      : inputs.findLast(({ index }) => index < output.index) ?? inputs[0];
    return {
      fields: [input, output, ...shared],
      label: distinct ? output.group : outputs[0].name === outputs[1].name ? undefined : output.name,
    };
  });
}

function refuseText({ column, name }: Field, block: Block, { place, options }: Source): void {
  const [bad] = column.texts;
  if (!bad || options.skipBadRows) return;
  const where = `${place}, ${block.locate(block.lines.values[bad.row])}: "${name}" is ${show(bad.text)}`;
  if (isAmbiguous(bad.text)) {
    throw new InputError(
      `${where}, where the mark may part decimals or thousands. Give { decimal: "," } or { decimal: "." }.`,
    );
  }
  throw new InputError(`${where}, which is no number. Correct it, or give { skipBadRows: true }.`);
}

/** The rows of each loop, by the column that counts them or else by the frequency. An empty cell repeats the one above. */
function groupRows(fields: Field[], rows: Uint32Array): Map<string | undefined, Uint32Array> {
  const counters = fields.filter(({ quantity }) => quantity === "group").sort((a, b) =>
    Number(/branch|direction/i.test(a.name)) - Number(/branch|direction/i.test(b.name))
  );
  const rate = fields.some(({ quantity }) => quantity === "h")
    ? fields.find(({ quantity }) => quantity === "frequency")
    : undefined;
  const keys = [counters[0], rate].filter((field) => field !== undefined),
    groups = new Map<string | undefined, number[]>();
  const labels = keys.map(() => ""), next = keys.map(() => 0), last = keys.map(() => NaN);
  let members: number[] | undefined;
  for (const row of keys.length > 0 ? rows : []) {
    keys.forEach(({ column: { texts, numbers }, name, factor, quantity }, k) => {
      const value = numbers.at(row), before = labels[k];
      for (; next[k] < texts.length && texts[next[k]].row <= row; next[k]++) {
        [labels[k], last[k]] = [texts[next[k]].text, NaN];
      }
      if (Number.isFinite(value) && value !== last[k]) {
        labels[k] = quantity === "group"
          ? `${name.toLowerCase()} ${last[k] = value}`
          : `${(last[k] = value) * factor} Hz`;
      }
      if (labels[k] !== before) members = undefined;
    });
    if (!members) groups.set(labels.join(", "), members = groups.get(labels.join(", ")) ?? []);
    members.push(row);
  }
  // A column that changes at nearly every row counts samples, or is a measured frequency.
  if (groups.size === 0 || groups.size > rows.length / 2) return new Map([[undefined, rows]]);
  return new Map(Array.from(groups, ([label, list]) => [label, Uint32Array.from(list)]));
}

/** The rows that have every known quantity. Those that have only some of their own are counted as dropped. */
function completeRows(fields: Field[], block: Block, source: Source, alone: boolean): Uint32Array {
  const known = fields.filter(({ quantity }) => quantity !== "other" && quantity !== "group");
  const has = (wanted: (field: Field) => boolean): Field[] => known.filter(wanted).slice(0, 1);
  const pair = [
    ...has(({ quantity }) => quantity === "h"),
    ...RESPONSES.flatMap((wanted) => has(({ quantity }) => quantity === wanted)).slice(0, 1),
  ];
  const needed = pair.length === 2 && !known.some(isLoss)
    ? pair
    : known.length > 0
    ? known
    : fields.filter(({ column }) => 2 * column.numeric > block.rows);
  for (const field of needed) refuseText(field, block, source);
  const lines = block.lines.values, own = needed[needed.length - 1];
  return new Uint32Array(block.rows).map((_, row) => row).filter((row) => {
    if (needed.every(({ column }) => Number.isFinite(column.numbers.at(row)))) return true;
    // Beside longer columns a short one just ends, and a table of losses has its gaps.
    if (alone || (!isLoss(own) && row < own.column.numbers.length)) {
      source.dropped.add(block.locate(lines[row]));
    }
    return false;
  });
}

function toChannel({ name, quantity, factor, doubt, column }: Field, rows: Uint32Array): Channel | [] {
  const values = tabulate(rows.length, (n) => factor * column.numbers.at(rows[n]));
  if (quantity === "group" || values.some(Number.isNaN)) return [];
  return {
    name,
    quantity,
    unit: doubt || quantity === "other" ? "" : SI_UNITS[quantity],
    values,
    ...doubt && { doubt },
  };
}

function recordingsOf(block: Block, header: Header, source: Source, several: boolean): Recording[] {
  const fields = fieldsOf(block, header, source), sets = sideBySide(fields), { interval } = source.options;
  const base = interval ? { start: 0, interval } : timeBase(block), breaks = new Set(block.breaks);
  const title = header.preamble.findLast(({ text }) =>
    /\p{L}/u.test(text) && !/^(?!\W*(loop|curve|run|f))[^:]*:/i.test(text)
  )?.cells.filter(Boolean).join(" ").replace(/^[#%!/\s]+/, "").replace(/\s+/g, " ");
  const stated = settingIn(header.preamble, /^[#%\s]*(f|(test |excitation )?freq(uency)?)\b/i, "frequency") ??
    (several ? frequencyIn(title ?? "") : undefined);
  for (const line of block.emptyLines) source.dropped.add(block.locate(line));
  for (const { assumed, doubt, name, quantity } of fields) {
    if (assumed && !doubt) {
      source.notes.push(
        `The column "${name}" has no unit, and was taken in ${
          SI_UNITS[quantity as Exclude<Measured, "other">]
        }.`,
      );
    }
  }
  return sets.flatMap((set) =>
    Array.from(
      groupRows(set.fields, completeRows(set.fields, block, source, sets.length === 1)),
      ([group, rows]): Recording => {
        const channels = set.fields.flatMap((field) => toChannel(field, rows));
        if (base && (interval || !channels.some(({ quantity }) => quantity === "time"))) {
          channels.unshift({
            name: "time",
            quantity: "time",
            unit: "s",
            values: tabulate(rows.length, (n) => base.start + rows[n] * base.interval),
          });
        }
        const label =
          [several ? title ?? block.where : undefined, set.label, group].filter(Boolean).join(", ") ||
          undefined;
        const frequency = set.fields.find(isLoss)?.frequency ?? frequencyIn(set.label ?? "") ?? stated;
        return {
          label,
          channels,
          breaks: breaks.size > 0 ? [...rows.keys().filter((n) => n > 0 && breaks.has(rows[n]))] : [],
          facts: frequency ? { frequency } : {},
        };
      },
    ).filter(({ channels }) => channels.length > 0 && channels[0].values.length > 0)
  );
}

/** The recordings of all the tables of a file. */
export function interpretTables(blocks: Block[], source: Source): Recording[] {
  let previous: Header | undefined;
  return blocks.flatMap((block, n) => {
    previous = headerOf(block, source, blocks[n - 1]?.where === block.where ? previous : undefined);
    return recordingsOf(block, previous, source, blocks.length > 1);
  });
}
