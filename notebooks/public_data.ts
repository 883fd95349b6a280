/** Where the notebooks find the public measurements, which are not part of this project. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = Deno.env.get("REMANENCE_DATA") || fileURLToPath(new URL("../../shared/data", import.meta.url));

export const hasPublicData: boolean = existsSync(join(folder, "team32"));

export function publicData(name: string): string {
  if (hasPublicData) return join(folder, name);
  throw new Error(
    `The public data are not in ${folder}. Set REMANENCE_DATA; docs/validation.md lists their sources.`,
  );
}
