import { messageOf } from "../lib/numerics/errors.ts";
import { printable } from "../lib/numerics/text.ts";
import { type ProgressBar, showProgressWith } from "../lib/numerics/work.ts";

const BAR_WIDTH = 24;

function terminalBar(label: string): ProgressBar {
  const draw = (text: string): void =>
    void Deno.stderr.writeSync(new TextEncoder().encode(`\r\x1b[K${text}`));
  return {
    show: (fraction) =>
      draw(
        `${label} [${"#".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH)}] ${
          Math.floor(100 * fraction)
        } %`,
      ),
    close: () => draw(""),
  };
}

/** Runs a command with a progress bar, and turns an error into a message and an exit status. */
export async function runInTerminal(command: () => Promise<void>): Promise<void> {
  if (Deno.stderr.isTerminal()) showProgressWith(terminalBar);
  // `npm run` and `deno task` move to the project's folder, but paths are meant from where the user stands.
  const origin = Deno.env.get("INIT_CWD");
  if (
    origin && import.meta.filename &&
    Deno.realPathSync(".") === Deno.realPathSync(new URL("..", import.meta.url))
  ) {
    Deno.chdir(origin);
  }
  try {
    await command();
  } catch (error) {
    console.error(printable(messageOf(error)));
    Deno.exitCode = 1;
  }
}
