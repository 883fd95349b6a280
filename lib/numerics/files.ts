import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, messageOf, show } from "./errors.ts";

/** A path given as a string or a file URL. */
export function readPath(path: unknown, place: string): string {
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  if (typeof path === "string" && path !== "") return path;
  throw new InputError(`${place}: the path is ${show(path)}. Give the name of a file.`);
}

/** A file's bytes. */
export async function readBytes(path: string, place: string): Promise<Uint8Array> {
  try {
    return await Deno.readFile(path);
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "there is no such file" : messageOf(error);
    throw new InputError(`${place}: cannot read ${resolve(path)}: ${cause}. Check the path.`, {
      cause: error,
    });
  }
}

/** A file's content as JSON. */
export async function readJson(path: string, place: string): Promise<unknown> {
  return parseJson(new TextDecoder().decode(await readBytes(path, place)), `${place}: ${path}`);
}

export function parseJson(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${place} is not valid JSON (${messageOf(error)}). Check that it is complete.`);
  }
}

/** Writes a file whole or not at all, and makes its folder if need be. */
export function writeAtomically(path: string, content: string | Uint8Array, place: string): void {
  const draft = join(dirname(path), `.${basename(path).slice(0, 40)}.${crypto.randomUUID()}`);
  let drafted = false;
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
    Deno.createSync(draft).close();
    drafted = true;
    Deno.writeFileSync(draft, typeof content === "string" ? new TextEncoder().encode(content) : content);
    Deno.renameSync(draft, path);
  } catch (error) {
    if (drafted) Deno.removeSync(draft);
    const reason = messageOf(error).replace(/ \(os error.*/s, "");
    throw new InputError(`${place}: cannot write ${resolve(path)}: ${reason}. Choose another path.`, {
      cause: error,
    });
  }
}
