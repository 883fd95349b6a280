import "npm:dejavu-fonts-ttf@2.37.3/package.json" with { type: "json" };
import { fileURLToPath } from "node:url";

/** A regular and a bold font, for PDFs and for a machine that has none of its own. */
export function fallbackFonts(): string[] {
  const folder = import.meta.resolve("npm:dejavu-fonts-ttf@2.37.3/package.json");
  return ["DejaVuSans", "DejaVuSans-Bold"].map((name) => fileURLToPath(new URL(`ttf/${name}.ttf`, folder)));
}
