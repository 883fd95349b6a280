import { InputError } from "../../numerics/errors.ts";
import { readPath } from "../../numerics/files.ts";
import { Measurement, type MeasurementData } from "../measurement.ts";
import { readDelimited } from "./delimited.ts";
import { readInstrument } from "./instruments.ts";
import { readLimited } from "./limits.ts";
import { magnetFiles, readMagnetSet } from "./magnet_database.ts";
import { isMatlab } from "./matlab.ts";
import { readMatlabTables } from "./matlab_tables.ts";
import { openSource, type ReadOptions, type Source } from "./options.ts";
import { settingIn } from "./preamble.ts";
import { isWorkbook, readWorkbook } from "./spreadsheet.ts";
import { interpretTables } from "./tables.ts";
import { Text } from "./text.ts";

/** The format is told from the content, not from the name. */
async function readContent(source: Source, caller: string): Promise<Omit<MeasurementData, "path">> {
  const set = magnetFiles(source.path);
  if (set) return { format: "MagNet set", recordings: await readMagnetSet(set, source) };
  const bytes = await readLimited(source.path, caller);
  const { blocks, format } = isWorkbook(bytes)
    ? { blocks: await readWorkbook(bytes, source), format: "workbook" }
    : isMatlab(bytes)
    ? { blocks: await readMatlabTables(bytes, source), format: "MATLAB" }
    : readDelimited(new Text(bytes, source), source);
  if (blocks.length === 0) {
    throw new InputError(
      `${source.place} holds no table of numbers. Check that it is the data file, or give { delimiter }.`,
    );
  }
  const instrument = readInstrument(blocks, source);
  if (instrument) return instrument;
  const stated = blocks[0].above.filter(({ text }) => /kg\s*\/\s*m/.test(text));
  return {
    format,
    recordings: interpretTables(blocks, source),
    specimen: { density: settingIn(stated, /(?<!flux )density/i) },
  };
}

export async function openMeasurement(
  path: unknown,
  options: ReadOptions,
  caller: string,
): Promise<Measurement> {
  const source = openSource(readPath(path, caller), options, caller),
    content = await readContent(source, caller);
  const { notes, dropped } = source, first = [...dropped.values().take(5)].join(", ");
  if (content.recordings.length === 0) {
    throw new InputError(
      `${source.place}: no row has a number in every column that is needed. Check the file, or give { columns }.`,
    );
  }
  if (dropped.size > 0) {
    notes.push(
      `${dropped.size} ${dropped.size > 1 ? "rows" : "row"} with a missing value dropped: ${first}${
        dropped.size > 5 ? " and more" : ""
      }.`,
    );
  }
  return new Measurement({ path: source.path, ...content, notes, droppedRows: dropped.size });
}
