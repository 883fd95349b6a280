/** What changed between two runs of a notebook. */
import { basename } from "node:path";
import { peak } from "../../lib/numerics/arrays.ts";
import type { Recorded } from "../../lib/numerics/provenance.ts";
import { formatNumber } from "../../lib/numerics/text.ts";
import type { Manifest } from "./manifest.ts";

/** The first difference beyond the tolerance. A list of numbers is judged by its worst entry, against its largest. */
function difference(before: unknown, now: unknown, rule: Recorded, where: string): string | undefined {
  const [old, fresh] = [before, now].map((value) => typeof value === "number" ? [value] : value);
  const isNumbers = (value: unknown): value is number[] =>
    Array.isArray(value) && value.every((entry) => typeof entry === "number");
  if (Array.isArray(old) && Array.isArray(fresh) && old.length !== fresh.length) {
    return `${where} had ${old.length} values, and now has ${fresh.length}`;
  }
  if (isNumbers(old) && isNumbers(fresh)) {
    const errors = old.map((value, n) => Math.abs(value - fresh[n])),
      worst = errors.indexOf(peak(errors)),
      allowed = rule.absolute + rule.tolerance * peak(old);
    if (!(errors[worst] > allowed)) return undefined;
    return `${where}${Array.isArray(before) ? `[${worst}]` : ""} was ${
      formatNumber(old[worst], 10)
    }, and is now ${formatNumber(fresh[worst], 10)}: ` +
      `it is off by ${formatNumber(errors[worst], 2)}, where ${formatNumber(allowed, 2)} is allowed`;
  }
  if (typeof before !== "object" || typeof now !== "object" || !before || !now) {
    return before === now
      ? undefined
      : `${where} was ${JSON.stringify(before) ?? "absent"}, and is now ${JSON.stringify(now) ?? "absent"}`
        .slice(0, 300);
  }
  for (const key of new Set([...Object.keys(before), ...Object.keys(now)])) {
    const found = difference(Reflect.get(before, key), Reflect.get(now, key), rule, `${where}, ${key}`);
    if (found) return found;
  }
}

function changedResults(before: Recorded[], now: Recorded[]): string[] {
  const added = now.filter(({ name }) => !before.some((old) => old.name === name)).map(({ name }) =>
    `"${name}" is new`
  );
  return before.flatMap((old) => {
    const fresh = now.find(({ name }) => name === old.name);
    return fresh ? difference(old.value, fresh.value, old, `"${old.name}"`) ?? [] : `"${old.name}" is gone`;
  }).concat(added);
}

/** A file that has moved, as a reviewer's copy of the data may have, is the same if its name and its content are. */
function changedFiles(before: Manifest["files"], now: Manifest["files"]): string[] {
  const lacking = (files: Manifest["files"], others: Manifest["files"]): string[] =>
    Object.keys(files).filter((path) =>
      !Object.entries(others).some(([other, hash]) =>
        basename(other) === basename(path) && hash === files[path]
      )
    );
  const gone = lacking(before, now),
    fresh = lacking(now, before),
    among = (path: string, paths: string[]): boolean =>
      paths.some((other) => basename(other) === basename(path));
  return [
    ...fresh.map((path) => `the file ${path} ${among(path, gone) ? "has changed" : "is now read too"}`),
    ...gone.filter((path) => !among(path, fresh)).map((path) => `the file ${path} is no longer read`),
  ];
}

/** `failures` fail the check. `notes` may explain them, and alone do not. */
export function compareRuns(before: Manifest, now: Manifest): { failures: string[]; notes: string[] } {
  const notes = Object.entries(before.versions).filter(([name, version]) => now.versions[name] !== version)
    .map(([name, version]) => `${name} was ${version}, and is now ${now.versions[name]}`);
  if (before.notebook.sha256 !== now.notebook.sha256) notes.push("the notebook's code has changed");
  if (String(before.seeds) !== String(now.seeds)) {
    notes.push(`the seeds were ${before.seeds.join(", ")}, and are now ${now.seeds.join(", ")}`);
  }
  if (now.unseeded) notes.push("Math.random was called; seededRandom gives numbers that repeat");
  const failures = [
    ...changedFiles(before.files, now.files),
    ...changedResults(before.results, now.results),
    ...changedResults(before.shown, now.shown),
  ];
  return { failures, notes };
}
