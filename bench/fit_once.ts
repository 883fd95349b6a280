/** Times the first fit of a process, and a later one: FILE COUNT. */
import { fit, readLoops } from "../mod.ts";
import { medianOf, seconds } from "./support.ts";

const loops = (await readLoops(Deno.args[0])).slice(0, Number(Deno.args[1]));
let errorB = 0;
const run = (): Promise<number> =>
  seconds(async () => ({ errorB } = await fit("jiles-atherton", loops, { objective: "b" })));
console.log(JSON.stringify({ first: await run(), later: await medianOf(3, run), errorB }));
