/** A thread that ends the kernel if its launcher was killed, even while a cell keeps the session busy. */

import process from "node:process";

self.addEventListener("message", (event) => {
  const { launcher, folder } = (event as MessageEvent<{ launcher: number; folder: string }>).data;
  setInterval(() => {
    if (process.ppid === launcher) return;
    try {
      Deno.removeSync(folder, { recursive: true });
    } finally {
      Deno.kill(Deno.pid, "SIGKILL");
    }
  }, 500);
});
