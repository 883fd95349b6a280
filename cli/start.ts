/** `npm start [-- FILE]`: the quick-start notebook, on the user's loops if a file is named. */
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { runNotebook } from "./run.ts";
import { runInTerminal } from "./terminal.ts";

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

await runInTerminal(async () => {
  const [file, ...extra] = Deno.args.filter((argument) => argument !== "--");
  if (extra.length > 0) {
    throw new Error(`start: got ${extra.length + 1} arguments. Name one file of loops, or none.`);
  }
  await runNotebook(
    inProject("notebooks/quick-start.ipynb"),
    {
      out: Deno.env.get("REMANENCE_OUT") || inProject("out"),
      columns: ["single"],
      env: {
        REMANENCE_DATA: resolve(Deno.env.get("REMANENCE_DATA") || inProject("../shared/data")),
        REMANENCE_LOOPS: file ? resolve(file) : "",
      },
    },
  );
});
