/** `deno task wasm [OUTPUT]`: compiles the dense kernels. They are kept as JSON, which loads with no permission. */
import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { main } from "npm:assemblyscript@0.28.20/asc";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const flags = "-O3 --runtime stub --noAssert --enable simd,relaxed-simd --use abort= --outFile kernels.wasm";
const output = Deno.args[0] ?? here("../lib/numerics/sparse/kernels.json");
const { error, stderr } = await main(["kernels.ts", "--baseDir", here("."), ...flags.split(" ")], {
  writeFile(_, bytes): void {
    Deno.writeTextFileSync(
      output,
      `${JSON.stringify({ wasm: Buffer.from(bytes).toString("base64") }, null, 2)}\n`,
    );
  },
});
if (error) throw new Error(stderr.toString(), { cause: error });
