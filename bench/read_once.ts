/** Times one capture from file to loop, and reports the process's peak memory: FILE. */
import { readLoops } from "../mod.ts";
import { peakKilobytes, seconds } from "./support.ts";

const time = await seconds(() => readLoops(Deno.args[0], { turns: 10, area: 1e-4, length: 0.1 }));
console.log(JSON.stringify({ seconds: time, kilobytes: peakKilobytes() }));
