import defer * as resvg from "npm:@resvg/resvg-js@2.6.2";
import { extname } from "node:path";
import { checkKeys, readNumber } from "../numerics/arguments.ts";
import { InputError } from "../numerics/errors.ts";
import { readPath, writeAtomically } from "../numerics/files.ts";
import type { Quantity } from "../numerics/units.ts";
import type { Columns } from "./chart.ts";
import { toCsv } from "./data.ts";
import { fallbackFonts } from "./fonts.ts";
import { toPdf } from "./pdf.ts";

/** What lets a figure be drawn again at another width, and give its numbers. */
export interface Origin {
  redraw(width: number): Figure;
  columns(): Columns;
}

/** The widths in mm of one column and of two, as in IEEE's transactions. */
const COLUMNS: Record<string, number> = { single: 88.9, double: 182 };

/** Type of 12 pixels is then 8 points high. */
const PIXELS_PER_MM = 108 / 25.4;

/** In mm. */
export function columnWidth(column: Quantity): number {
  if (Object.hasOwn(COLUMNS, String(column))) return COLUMNS[String(column)];
  return 1000 *
    readNumber(column, "m", 'A column that is neither "single" nor "double"', { atLeast: 0.05, atMost: 1 });
}

/** A finished figure. As a cell's last value it shows inline. */
export class Figure {
  readonly #svg: string;
  readonly #origin?: Origin;
  #millimetres?: number;

  /** The sizes are in pixels, and `description` is for readers who cannot see the figure. */
  constructor(
    svg: string,
    readonly width: number,
    readonly height: number,
    readonly description: string,
    origin?: Origin,
  ) {
    this.#svg = svg;
    this.#origin = origin;
  }

  /** The standalone SVG document. */
  get svg(): string {
    const millimetres = this.#millimetres,
      size = (pixels: number): string => `${(millimetres! * pixels / this.width).toFixed(2)}mm`;
    return millimetres
      ? this.#svg.replace(
        /width="\d+" height="[\d.]+"/,
        `width="${size(this.width)}" height="${size(this.height)}"`,
      )
      : this.#svg;
  }

  /** The numbers that it shows, in SI units and before any thinning, by heading. */
  get columns(): Columns {
    return this.#origin?.columns() ?? {};
  }

  /** The same as CSV. */
  get csv(): string {
    return toCsv(this.columns);
  }

  /** The figure laid out again for a journal, with type of 8 points: a "single" or "double" column, or a length. */
  forColumn(column: Quantity): Figure {
    const millimetres = columnWidth(column);
    const figure = this.#origin?.redraw(Math.round(millimetres * PIXELS_PER_MM)) ??
      new Figure(this.#svg, this.width, this.height, this.description);
    figure.#millimetres = millimetres;
    return figure;
  }

  /** The figure as a vector PDF with its font embedded. */
  pdf(): Promise<Uint8Array> {
    const points = 72 / 25.4 * (this.#millimetres ? this.#millimetres / this.width : 25.4 / 96);
    return toPdf(this.#svg, points * this.width, points * this.height, this.description);
  }

  /** The figure as a PNG, with `scale` pixels for each of its own. Default 3, about 300 dots an inch. */
  png(options: { scale?: number } = {}): Uint8Array {
    checkKeys(options, ["scale"], "png");
    const most = Math.floor(16000 / Math.max(this.width, this.height));
    const value = readNumber(options.scale ?? Math.min(3, most), "", "png: scale", {
      atLeast: 0.1,
      atMost: most,
    });
    const font = { loadSystemFonts: true, fontFiles: fallbackFonts(), defaultFontFamily: "DejaVu Sans" };
    return new Uint8Array(
      new resvg.Resvg(this.#svg, { font, fitTo: { mode: "zoom", value } }).render().asPng(),
    );
  }

  /** Writes the figure as SVG, PNG or PDF, or its numbers as CSV, as the path's ending says. See `forColumn` for `column`. */
  async save(path: string | URL, options: { scale?: number; column?: Quantity } = {}): Promise<void> {
    const file = readPath(path, "save"),
      { column, ...raster } = options,
      figure = column === undefined ? this : this.forColumn(column);
    const writers: Record<string, () => string | Uint8Array | Promise<Uint8Array>> = {
      ".svg": () => figure.svg,
      ".png": () => figure.png(raster),
      ".pdf": () => figure.pdf(),
      ".csv": () => figure.csv,
    };
    const write = writers[extname(file).toLowerCase()];
    if (!write) {
      throw new InputError(
        `save: the format of ${file} is unknown. End the name in .svg or .png, or in .pdf or .csv.`,
      );
    }
    const content = write();
    writeAtomically(file, content instanceof Promise ? await content : content, "save");
  }
}
