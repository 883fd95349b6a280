import { assert, assertEquals } from "@std/assert";
import { hasData, testNeeding } from "../support/environment.ts";
import { passes } from "./check.ts";
import { EDDY_CURRENT_CASES } from "./eddy_currents.ts";
import { MEASURED_CASES } from "./measured.ts";
import { MODEL_CASES } from "./models.ts";
import { POLYTOPE_CASES } from "./polytopes.ts";
import { REDUCED_CASES } from "./reduced.ts";

for (
  const [name, solve] of Object.entries({
    ...MODEL_CASES,
    ...MEASURED_CASES,
    ...EDDY_CURRENT_CASES,
    ...REDUCED_CASES,
    "virtual-elements": POLYTOPE_CASES["virtual-elements"],
    "curved-faces": POLYTOPE_CASES["curved-faces"],
  })
) {
  testNeeding(
    { "the public data": hasData || !(name in MEASURED_CASES) },
    `validation: ${name}`,
    async () => {
      const rows = await solve();
      assert(rows.length > 0);
      assertEquals(rows.filter((row) => !passes(row)), []);
    },
  );
}
