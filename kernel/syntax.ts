/**
 * Deno's kernel says only "Execution failed" of a cell that does not parse. Its formatter has the same parser, and
 * says where. Undefined if the code does parse.
 */
export async function describeSyntaxError(code: string): Promise<string | undefined> {
  const formatter = new Deno.Command(Deno.execPath(), {
    args: ["fmt", "--no-config", "--ext=ts", "-"],
    env: { NO_COLOR: "1", RUST_BACKTRACE: "0" },
    stdin: "piped",
    stdout: "null",
    stderr: "piped",
  }).spawn();
  await new Response(code).body!.pipeTo(formatter.stdin);
  const { success, stderr } = await formatter.output(), text = new TextDecoder().decode(stderr);
  return success ? undefined : text.replace(/^error: (SyntaxError: )?/, "").replace(
    / *at file:.*:(\d+):(\d+)$.*/ms,
    "at line $1, column $2",
  ).trim();
}
