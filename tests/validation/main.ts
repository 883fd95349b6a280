/** `deno task validate [case…] [--json]`: solves the published cases. */
import { runInTerminal } from "../../cli/terminal.ts";
import { readChoice } from "../../lib/numerics/arguments.ts";
import { formatNumber } from "../../lib/numerics/text.ts";
import { blockToText } from "../../lib/plot/table.ts";
import { DATA, hasData } from "../support/environment.ts";
import { passes } from "./check.ts";
import { COVERAGE_CASES } from "./coverage.ts";
import { EDDY_CURRENT_CASES } from "./eddy_currents.ts";
import { MEASURED_CASES } from "./measured.ts";
import { MODEL_CASES } from "./models.ts";

const CASES = { ...MODEL_CASES, ...MEASURED_CASES, ...COVERAGE_CASES, ...EDDY_CURRENT_CASES };

await runInTerminal(async () => {
  const json = Deno.args.includes("--json"), known = Object.keys(CASES), results = [];
  const asked = Deno.args.filter((word) => word !== "--json").map((name) =>
    readChoice(name, known, "validate: the case")
  );
  for (const name of asked.length > 0 ? asked : known) {
    if (name in MEASURED_CASES && !hasData) {
      console.error(`Skipped ${name}: there are no data in ${DATA}. Set REMANENCE_DATA.`);
      if (asked.length > 0 || Deno.env.get("REMANENCE_NO_SKIP")) Deno.exitCode = 1;
      continue;
    }
    const rows = await CASES[name]();
    results.push(...rows.map((row) => ({ case: name, ...row })));
    const cells = (
      row,
    ) => [
      row.quantity,
      ...[row.reference, row.computed, row.tolerance].map((value) => formatNumber(value, 6)),
      passes(row) ? "ok" : "FAILED",
    ];
    if (!json) {
      console.log(
        `${
          blockToText({
            title: name,
            header: ["quantity", "reference", "computed", "tolerance", ""],
            rows: rows.map(cells),
          })
        }\n`,
      );
    }
  }
  if (json) console.log(JSON.stringify(results, null, 1));
  if (!results.every(passes)) Deno.exitCode = 1;
});
