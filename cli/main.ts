import { installKernel } from "../kernel/install.ts";
import { runInTerminal } from "./terminal.ts";
await runInTerminal(async () => console.log(await installKernel()));
