/** `deno task validate [case…] [--json]`: solves the published cases. */
import { runInTerminal } from "../../cli/terminal.ts";
import { readChoice } from "../../lib/numerics/arguments.ts";
import { formatNumber } from "../../lib/numerics/text.ts";
import { blockToText } from "../../lib/plot/table.ts";
import { DATA, hasData, onPath } from "../support/environment.ts";
import { passes } from "./check.ts";
import { CONVERGENCE_CASES } from "./convergence.ts";
import { COVERAGE_CASES } from "./coverage.ts";
import { EDDY_CURRENT_CASES } from "./eddy_currents.ts";
import { MEASURED_CASES } from "./measured.ts";
import { MEMORY_CASES } from "./memory.ts";
import { MODEL_CASES } from "./models.ts";
import { installed } from "./installed.ts";
import { notebooks } from "./notebooks.ts";
import { VOLUME_EDDY_CASES } from "./volume_eddies.ts";
import { VOLUME_STATIC_CASES } from "./volume_statics.ts";
import { INDUCTION_CASES } from "./induction.ts";
import { INTEGRAL_CASES } from "./integral.ts";
import { POLYTOPE_CASES } from "./polytopes.ts";
import { MOTION_CASES } from "./motion.ts";
import { REDUCED_CASES } from "./reduced.ts";
import { team32 } from "./team32.ts";

const CASES = {
  ...MODEL_CASES,
  ...MEASURED_CASES,
  ...COVERAGE_CASES,
  ...EDDY_CURRENT_CASES,
  team32,
  ...VOLUME_EDDY_CASES,
  ...VOLUME_STATIC_CASES,
  ...REDUCED_CASES,
  ...MOTION_CASES,
  ...INDUCTION_CASES,
  ...INTEGRAL_CASES,
  ...POLYTOPE_CASES,
  ...CONVERGENCE_CASES,
  ...MEMORY_CASES,
  notebooks,
  installed,
};

/** What a case lacks, if anything. */
function lackOf(name) {
  if ((name in MEASURED_CASES || ["team32", "team7", "team13", "notebooks"].includes(name)) && !hasData) {
    return `there are no data in ${DATA}. Set REMANENCE_DATA`;
  }
  if (name === "team32" && !onPath("gmsh")) return "it needs Gmsh for the peer's mesh";
}

/** A row with a `shortfall` is known to miss its limit, for that reason. It is shown as missed, but fails no run. */
const verdictOf = (row) => passes(row) ? "ok" : row.shortfall ? "MISSED" : "FAILED";

await runInTerminal(async () => {
  const json = Deno.args.includes("--json"), known = Object.keys(CASES), results = [];
  const asked = Deno.args.filter((word) => word !== "--json").map((name) =>
    readChoice(name, known, "validate: the case")
  );
  for (const name of asked.length > 0 ? asked : known) {
    if (lackOf(name)) {
      console.error(`Skipped ${name}: ${lackOf(name)}.`);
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
      verdictOf(row),
    ];
    for (const row of rows) {
      if (verdictOf(row) === "MISSED") {
        console.error(`${name} misses the limit on "${row.quantity}": ${row.shortfall}`);
      }
    }
    if (!json) {
      console.log(
        `${
          blockToText({
            title: name,
            header: ["quantity", "reference", "computed", "tolerance", ""],
            rows: rows.map(cells),
            whole: true,
          })
        }\n`,
      );
    }
  }
  if (json) {
    console.log(JSON.stringify(results, ["case", "quantity", "reference", "computed", "tolerance"], 1));
  }
  if (results.some((row) => verdictOf(row) === "FAILED")) Deno.exitCode = 1;
});
