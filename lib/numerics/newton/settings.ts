import { isList, POSITIVE, readChoice, readNumber } from "../arguments.ts";
import { type Iteration, ITERATIONS, type Strategy } from "./iteration.ts";
import { LINE_SEARCHES, type LineSearch } from "./line_search.ts";

/** How a nonlinear system is iterated. */
export interface IterationOptions {
  lineSearch?: LineSearch;
  fallback?: boolean | Iteration | readonly Iteration[];
  maxIterations?: number;
  tolerance?: number;
}

export const ITERATION_KEYS = ["lineSearch", "fallback", "maxIterations", "tolerance"] as const;

export interface Defaults {
  lineSearch: LineSearch;
  /** What `fallback: true` stands for. */
  fallback: readonly Iteration[];
  /** For Newton's method. The fixed points converge linearly, and get ten times as many. */
  maxIterations: number;
}

export function readStrategy(
  method: Iteration,
  options: IterationOptions,
  defaults: Defaults,
  place: string,
): Strategy {
  const { fallback = true, lineSearch = defaults.lineSearch } = options;
  const listed = fallback === true ? defaults.fallback : fallback === false ? [] : fallback;
  const others = Array.from(
    isList(listed) ? listed : [listed],
    (name) => readChoice(name, ITERATIONS, `${place}: fallback`),
  );
  const most = options.maxIterations === undefined
    ? undefined
    : readNumber(options.maxIterations, "", `${place}: maxIterations`, { ...POSITIVE, whole: true });
  return {
    methods: [...new Set([method, ...others])],
    lineSearch: readChoice(lineSearch, LINE_SEARCHES, `${place}: lineSearch`),
    maxIterations: (kind) => most ?? defaults.maxIterations * (kind === "newton" ? 1 : 10),
  };
}
