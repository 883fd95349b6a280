/** Runs Gmsh on a geometry. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { readNumber } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { Work } from "../../numerics/work.ts";

/** What Gmsh is told beside the geometry. */
export interface GmshOptions {
  order?: 1 | 2;
  parameters?: Record<string, number>;
}

function flagsOf({ order, parameters = {} }: GmshOptions, place: string): string[] {
  if (
    typeof parameters !== "object" || !parameters ||
    Object.keys(parameters).some((name) => !/^[a-z_]\w*$/i.test(name))
  ) {
    throw new InputError(
      `${place}: parameters is ${show(parameters)}. Give numbers by their names in the file.`,
    );
  }
  const range = { atLeast: 1, atMost: 2, whole: true };
  return [
    ...order === undefined ? [] : ["-order", String(readNumber(order, "", `${place}: order`, range))],
    ...Object.entries(parameters).flatMap((
      [name, value],
    ) => ["-setnumber", name, String(readNumber(value, "", `${place}: parameters.${name}`))]),
  ];
}

/** The bytes of the mesh. REMANENCE_GMSH names the program. One thread makes the same mesh each time. */
export async function runGmsh(path: string, options: GmshOptions, place: string): Promise<Uint8Array> {
  const program = Deno.env.get("REMANENCE_GMSH") || "gmsh", flags = flagsOf(options, place);
  const folder = mkdtempSync(join(tmpdir(), "remanence-")), output = join(folder, "mesh.msh");
  using work = new Work("Meshing");
  try {
    const args = [
      resolve(path),
      "-3",
      "-nt",
      "1",
      "-v",
      "2",
      "-format",
      "msh41",
      "-bin",
      ...flags,
      "-o",
      output,
    ];
    const { success, stdout, stderr } = await new Deno.Command(program, {
      args,
      stdin: "null",
      signal: work.signal,
    }).output();
    work.signal.throwIfAborted();
    const said = [stderr, stdout].map((bytes) => new TextDecoder().decode(bytes)).join("\n");
    const fault = /Error\s*:\s*(.*)/.exec(said)?.[1];
    if (success && fault === undefined) return readFileSync(output);
    throw new InputError(
      `${place}: Gmsh failed: ${fault ?? "it gave no reason"}. Open the file in Gmsh to mend it.`,
    );
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new InputError(
      `${place} is a geometry, and there is no program "${program}" to mesh it. Install Gmsh, or name it in REMANENCE_GMSH.`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
