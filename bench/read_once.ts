/** Times one capture from file to loop, and reports the process's peak memory: FILE. */
import process from "node:process";
import { readLoops } from "../mod.ts";
import { seconds } from "./support.ts";

const time = await seconds(() => readLoops(Deno.args[0], { turns: 10, area: 1e-4, length: 0.1 }));
// `maxRSS` would count the parent's memory from before this process began.
const kilobytes = Deno.build.os === "linux"
  ? Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1])
  : process.resourceUsage().maxRSS;
console.log(JSON.stringify({ seconds: time, kilobytes }));
