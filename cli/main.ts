/** The command line: `deno task cli COMMAND …`. */
import { readChoice } from "../lib/numerics/arguments.ts";
import { InputError } from "../lib/numerics/errors.ts";
import { COMMANDS } from "./commands.ts";
import { parseFlags } from "./flags.ts";
import { runInTerminal } from "./terminal.ts";

function aligned(rows: string[][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

function overview(): string {
  const rows = Object.entries(COMMANDS).map((
    [name, { argument = "", summary }],
  ) => [`${name} ${argument}`, summary]);
  return `Usage: remanence COMMAND [flags]\n\n${aligned(rows)}\n\nCOMMAND --help lists its flags.`;
}

function usage(name: string): string {
  const { argument = "", summary, flags } = COMMANDS[name];
  const rows = Object.entries(flags).map((
    [flag, { usage: [value, meaning] }],
  ) => [`--${flag} ${value}`, meaning]);
  return `Usage: remanence ${name} ${argument}\nIt ${summary}.\n\n${aligned(rows)}`.trimEnd();
}

await runInTerminal(async () => {
  const [given = "--help", ...args] = Deno.args[0] === "--" ? Deno.args.slice(1) : Deno.args;
  if (["--help", "-h", "help"].includes(given)) return console.log(overview());
  const name = readChoice(given, Object.keys(COMMANDS), "The command"),
    { argument, flags, run } = COMMANDS[name];
  if (args.includes("--help") || args.includes("-h")) return console.log(usage(name));
  const { paths, options } = parseFlags(name, args, flags);
  if (paths.length !== (argument ? 1 : 0)) {
    throw new InputError(
      `${name}: got ${paths.length} arguments. Give ${argument ? `one ${argument}` : "none"}.`,
    );
  }
  await run(paths[0], options);
});
