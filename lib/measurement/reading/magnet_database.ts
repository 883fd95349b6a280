/** Princeton's MagNet sets: a folder with one file for each quantity, and one row in each for each cycle. */
import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { tabulate } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { type Channel, type Recording, SI_UNITS } from "../measurement.ts";
import type { Block } from "./blocks.ts";
import { readDelimited } from "./delimited.ts";
import { interpretHeading } from "./headings.ts";
import { readLimited } from "./limits.ts";
import type { Source } from "./options.ts";
import { settingIn } from "./preamble.ts";
import { Text } from "./text.ts";

const MEMBERS = {
  b: /^B_(Field|waveform).*\.csv$/i,
  h: /^H_(Field|waveform).*\.csv$/i,
  voltage: /^Raw_Volt.*\.csv$/i,
  current: /^Raw_Curr.*\.csv$/i,
  interval: /^Sampling_Time.*\.csv$/i,
  frequency: /^Frequency.*\.csv$/i,
  lossPerVolume: /^Volumetric_Loss.*\.csv$/i,
  temperature: /^Temperature.*\.csv$/i,
  index: /^index\.csv$/i,
  info: /^(Cycle|Test)_Info\.txt$/i,
};

type Member = keyof typeof MEMBERS;
const WAVEFORMS = ["h", "b", "voltage", "current"] as const;

/** The files of the set that a path names or belongs to, if it does. */
export function magnetFiles(path: string): Partial<Record<Member, string>> | undefined {
  const stat = statSync(path, { throwIfNoEntry: false }), folder = stat?.isDirectory() ? path : dirname(path);
  if (!stat || (folder !== path && !Object.values(MEMBERS).some((pattern) => pattern.test(basename(path))))) {
    return undefined;
  }
  const names = [basename(path), ...readdirSync(folder).sort()];
  const files = Object.fromEntries(
    Object.entries(MEMBERS).flatMap(([member, pattern]) => {
      const name = names.slice(folder === path ? 1 : 0).find((name) => pattern.test(name));
      return name ? [[member, join(folder, name)]] : [];
    }),
  );
  return files.b || files.voltage ? files : undefined;
}

async function readTable(path: string, source: Source): Promise<Block> {
  const place = `${source.place}: ${basename(path)}`, own = { ...source, place };
  const { blocks } = readDelimited(new Text(await readLimited(path, source.place), own), own);
  if (blocks.length === 1) return blocks[0];
  throw new InputError(
    `${place} holds ${blocks.length} tables of numbers. A MagNet file holds one, with a row for each cycle.`,
  );
}

function rowOf(block: Block, row: number, path: string): Float64Array {
  const values = Float64Array.from(block.columns, ({ numbers }) => numbers.at(row)),
    end = values.findLastIndex(Number.isFinite) + 1;
  const gap = values.subarray(0, end).findIndex(Number.isNaN);
  if (gap < 0) return values.slice(0, end);
  throw new InputError(
    `${path}, line ${block.lines.at(row)}: value ${
      gap + 1
    } is no number. Correct it, or remove that row from every file of the set.`,
  );
}

export async function readMagnetSet(
  files: Partial<Record<Member, string>>,
  source: Source,
): Promise<Recording[]> {
  const tables: Partial<Record<Member, Block>> = {};
  for (const [member, path] of Object.entries(files)) {
    if (member !== "info") tables[member as Member] = await readTable(path, source);
  }
  const counts = Object.entries(tables).map(([member, { rows }]) =>
    [basename(files[member as Member]!), rows] as const
  );
  if (counts.some(([, rows]) => rows !== counts[0][1])) {
    throw new InputError(
      `${source.place}: the files of this MagNet set differ in their rows (${
        counts.map((count) => count.join(" has ")).join(", ")
      }). Give a whole set.`,
    );
  }
  const info = files.info ? new TextDecoder().decode(await readLimited(files.info, source.place)) : "";
  const stated = source.options.interval ??
    settingIn([{ text: info, cells: [info] }], /Sampling time/i, "time");
  const index = tables.index?.above.at(-1)?.cells.map((heading) => interpretHeading(heading, source)) ?? [];

  return Array.from({ length: counts[0][1] }, (_, row): Recording => {
    const channels = WAVEFORMS.flatMap((quantity): Channel | [] =>
      tables[quantity]
        ? {
          name: quantity.length > 1 ? quantity : quantity.toUpperCase(),
          quantity,
          unit: SI_UNITS[quantity],
          values: rowOf(tables[quantity], row, files[quantity]!),
        }
        : []
    );
    const facts: Record<string, number> = {},
      single = (member: Member): number | undefined => tables[member]?.columns[0].numbers.at(row);
    index.forEach(({ name, quantity, factor }, c) => {
      facts[quantity === "frequency" || quantity.startsWith("loss") ? quantity : name] =
        tables.index!.columns[c]?.numbers.at(row) * factor;
    });
    for (const member of ["frequency", "lossPerVolume", "temperature"] as const) {
      facts[member] = single(member) ?? facts[member];
    }
    const interval = single("interval") ?? stated, count = channels[0].values.length;
    if (tables.b) facts.frequency ??= 1 / (interval! * count);
    else if (interval) {
      channels.unshift({
        name: "time",
        quantity: "time",
        unit: "s",
        values: tabulate(count, (i) => i * interval),
      });
    }
    return {
      label: `row ${row + 1}`,
      channels,
      breaks: [],
      shape: tables.b && "cycle",
      facts: Object.fromEntries(Object.entries(facts).filter(([, value]) => Number.isFinite(value))),
    };
  });
}
