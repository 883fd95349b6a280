import defer * as resvg from "npm:@resvg/resvg-js@2.6.2";
import "npm:dejavu-fonts-ttf@2.37.3/package.json" with { type: "json" };
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { checkKeys, readNumber } from "../numerics/arguments.ts";
import { InputError } from "../numerics/errors.ts";
import { readPath, writeAtomically } from "../numerics/files.ts";

/** Fonts for a machine that has none of its own. */
function fallbackFonts(): string[] {
  const folder = import.meta.resolve("npm:dejavu-fonts-ttf@2.37.3/package.json");
  return ["DejaVuSans", "DejaVuSans-Bold"].map((name) => fileURLToPath(new URL(`ttf/${name}.ttf`, folder)));
}

/** A finished figure. As a cell's last value it shows inline. */
export class Figure {
  readonly #svg: string;

  /** The sizes are in pixels, and `description` is for readers who cannot see the figure. */
  constructor(svg: string, readonly width: number, readonly height: number, readonly description: string) {
    this.#svg = svg;
  }

  /** The standalone SVG document. */
  get svg(): string {
    return this.#svg;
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

  /** Writes the figure as SVG or PNG, as the path's ending says. */
  // deno-lint-ignore require-await
  async save(path: string | URL, options: { scale?: number } = {}): Promise<void> {
    const file = readPath(path, "save"), ending = extname(file).toLowerCase();
    if (ending !== ".svg" && ending !== ".png") {
      throw new InputError(`save: the format of ${file} is unknown. End the name in .svg or .png.`);
    }
    writeAtomically(file, ending === ".svg" ? this.#svg : this.png(options), "save");
  }
}
