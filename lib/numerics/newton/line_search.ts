/** How far to go along a correction. */

export const LINE_SEARCHES = ["halving", "armijo", "energy", "none"] as const;
export type LineSearch = typeof LINE_SEARCHES[number];

/** The equations along x + α·Δx. Where they cannot be evaluated, norm and slope are infinite. */
export interface Line {
  /** Moves to the relaxation factor α. */
  moveTo(relaxation: number): void;
  /** The norm of the residual R there. */
  norm: number;
  /** R·Δx there, which is the slope of the energy if R is its gradient. */
  slope: number;
  /** Whether that point solves the equations. */
  solved: boolean;
}

const MOST_HALVINGS = 12;

/** α = 1, ½, ¼, … and the last before the residual rises (Fujiwara et al., 1993; Guérin et al.). */
function halving(line: Line): number {
  let relaxation = 1;
  line.moveTo(relaxation);
  for (let n = 0; n < MOST_HALVINGS && !line.solved; n++, relaxation /= 2) {
    const before = line.norm;
    line.moveTo(relaxation / 2);
    if (line.norm < before || before === Infinity) continue;
    line.moveTo(relaxation);
    break;
  }
  return relaxation;
}

/** Backtracking along a parabola until the residual falls by a share of what the linear model promises. */
function armijo(line: Line): number {
  const start = line.norm;
  for (let relaxation = 1;;) {
    line.moveTo(relaxation);
    const ratio = line.norm / start;
    if (line.solved || ratio <= 1 - 1e-4 * relaxation || relaxation < 1e-10) return relaxation;
    relaxation *= Math.max(0.1, Math.min(0.5, relaxation / (ratio * ratio - 1 + 2 * relaxation)));
  }
}

/** The energy is least where its slope vanishes. A slope this small against the first is near enough. */
const FLAT = 0.3;

/** Brackets the zero of the slope and closes in by false position, kept away from the ends. */
function energy(line: Line): number {
  const start = line.slope;
  if (!(start < 0)) return armijo(line);
  let low = 0, lowSlope = start, high = Infinity, highSlope = Infinity, relaxation = 1;
  for (let n = 0;; n++) {
    line.moveTo(relaxation);
    const { slope } = line, tooFar = !(slope < 0);
    if (line.solved || Math.abs(slope) <= -FLAT * start || n === 40) return relaxation;
    if (!tooFar && high === Infinity && (relaxation >= 8 || slope > 0.6 * start)) return relaxation;
    if (tooFar) [high, highSlope] = [relaxation, slope];
    else [low, lowSlope] = [relaxation, slope];
    const share = Math.max(low > 0 ? 0.3 : 0.1, Math.min(0.8, lowSlope / (lowSlope - highSlope)));
    relaxation = high === Infinity ? 2 * relaxation : low + share * (high - low);
  }
}

function none(line: Line): number {
  line.moveTo(1);
  return 1;
}

/** Each starts from the line at α = 0, leaves it at the α that it chose, and returns that. */
export const SEARCHES: Record<LineSearch, (line: Line) => number> = { halving, armijo, energy, none };
