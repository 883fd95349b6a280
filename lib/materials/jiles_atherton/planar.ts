import { MU0 } from "../../numerics/constants.ts";
import { type Field, type Law, recordFields, type Step } from "../contract.ts";
import type { Coefficients } from "./coefficients.ts";
import { PlanarPath } from "./planar_path.ts";

/** A last correction of He below this share of a + |He| is applied along the tangent. */
const LINEAR_WITHIN = 3e-5;
const MOST_TRIALS = 80;

/**
 * The 2D model for field solvers. The change e of the effective field solves e + β·ΔM(e) = g, where g is the change of
 * B/μ0 and β = 1 − α, or g is that of H and β = −α. The few steps in which the curve jumps go to the `exact` law.
 */
export class PlanarJilesAtherton implements Law {
  readonly stateSize = 4;
  readonly smoothState = true;
  readonly #path: PlanarPath;
  readonly #betax: number;
  readonly #betay: number;
  // The last right side and solution of (I + β·∂M/∂He)·e = r. As arguments they would be boxed.
  #rx = 0;
  #ry = 0;
  #ex = 0;
  #ey = 0;
  private readonly x: Coefficients;
  private readonly y: Coefficients;
  private readonly input: Field;
  private readonly exact: Law;

  constructor(x: Coefficients, y: Coefficients, input: Field, exact: Law) {
    this.x = x;
    this.y = y;
    this.input = input;
    this.exact = exact;
    this.#path = new PlanarPath(x, y);
    this.#betax = (input === "b" ? 1 : 0) - x.alpha;
    this.#betay = (input === "b" ? 1 : 0) - y.alpha;
  }

  /** False if the matrix has lost its orientation. */
  #solve(): boolean {
    const rx = this.#rx, ry = this.#ry;
    const path = this.#path, xx = 1 + this.#betax * path.mxX, xy = this.#betax * path.mxY;
    const yx = this.#betay * path.myX, yy = 1 + this.#betay * path.myY, inverse = 1 / (xx * yy - xy * yx);
    this.#ex = (yy * rx - xy * ry) * inverse;
    this.#ey = (xx * ry - yx * rx) * inverse;
    return inverse > 0;
  }

  /** Solves with the slope at the start, which has its irreversible part unless the step goes against the lag. */
  #predict(): boolean {
    const path = this.#path, { x, y } = this, fx = path.lagx / x.k, fy = path.lagy / y.k;
    path.ex =
      path.ey =
      path.mx =
      path.my =
        0;
    path.mxX = x.c * path.slopexx;
    path.mxY = x.c * path.slopexy;
    path.myX = y.c * path.slopeyx;
    path.myY = y.c * path.slopeyy;
    if (this.#solve() && fx * this.#ex + fy * this.#ey < 0) return true;
    const perForce = 1 / (Math.sqrt(fx * fx + fy * fy) + 1e-100);
    path.mxX += fx * fx * perForce;
    path.mxY += fx * fy * perForce;
    path.myX += fx * fy * perForce;
    path.myY += fy * fy * perForce;
    return this.#solve();
  }

  /** In an iteration the trial state is that of a nearby input, and a better start. It does not change the result. */
  #guessFromTrial({ trial, committed, offset, input }: Step): boolean {
    if (!trial) return false;
    const at = this.input === "b" ? offset + 2 : offset,
      awayx = input[0] - trial[at],
      awayy = input[1] - trial[at + 1];
    if (
      !(awayx ** 2 + awayy ** 2 <
        0.04 * ((input[0] - committed[at]) ** 2 + (input[1] - committed[at + 1]) ** 2))
    ) return false;
    const path = this.#path, hx = trial[offset], hy = trial[offset + 1];
    this.#ex = hx + this.x.alpha * (trial[offset + 2] * (1 / MU0) - hx) - path.startx;
    this.#ey = hy + this.y.alpha * (trial[offset + 3] * (1 / MU0) - hy) - path.starty;
    return true;
  }

  /** A long step in B is better guessed from a Fröhlich curve like the anhysteretic one. */
  #guessFromCurve(bx: number, by: number): void {
    const path = this.#path, size = Math.hypot(bx, by) + 1e-100, ux = bx / size, uy = by / size;
    const ms = 1 / Math.hypot(ux / this.x.ms, uy / this.y.ms, 1e-100),
      width = 2 * path.knee,
      half = (size / MU0 - ms - width) / 2;
    const effective = half + Math.sqrt(half * half + width * size / MU0);
    this.#ex = effective * ux - path.startx;
    this.#ey = effective * uy - path.starty;
  }

  update(step: Step): void {
    const { committed, offset, input } = step, path = this.#path, byB = this.input === "b";
    const hx = committed[offset],
      hy = committed[offset + 1],
      bx = committed[offset + 2],
      by = committed[offset + 3];
    const gx = byB ? (input[0] - bx) * (1 / MU0) : input[0] - hx,
      gy = byB ? (input[1] - by) * (1 / MU0) : input[1] - hy;
    path.startAt(committed, offset);
    const scale = path.knee + path.startSize;
    this.#rx = gx;
    this.#ry = gy;
    if (!this.#predict()) return this.exact.update(step);
    const first = this.#ex ** 2 + this.#ey ** 2;
    if (first <= (1e-3 * LINEAR_WITHIN * scale) ** 2) return this.#respond(step);
    if (!this.#guessFromTrial(step) && byB && first > 0.25 * scale * scale) {
      this.#guessFromCurve(input[0], input[1]);
    }

    let ex = 0, ey = 0, share = 1, least = Infinity;
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      const tryx = ex + share * this.#ex, tryy = ey + share * this.#ey;
      path.ex = tryx;
      path.ey = tryy;
      path.follow();
      const rx = gx - tryx - this.#betax * path.mx,
        ry = gy - tryy - this.#betay * path.my,
        residual = rx * rx + ry * ry;
      if (!(residual < least)) {
        share *= 0.4;
        continue;
      }
      this.#rx = rx;
      this.#ry = ry;
      if (!this.#solve()) break;
      ex = tryx;
      ey = tryy;
      least = residual;
      share = 1;
      const left = this.#ex ** 2 + this.#ey ** 2, near = (LINEAR_WITHIN * (path.knee + path.size)) ** 2;
      if (left > near || left > 1e-5 * (ex * ex + ey * ey) + 1e-9 * near) {
        continue;
      }
      if (path.jumps) break;
      return this.#respond(step);
    }
    this.exact.update(step);
  }

  /** Writes the output for the path last followed, and the correction that is left. */
  #respond(step: Step): void {
    const { committed, offset, output, tangent } = step, path = this.#path, byB = this.input === "b";
    const mx = path.mx + path.mxX * this.#ex + path.mxY * this.#ey,
      my = path.my + path.myX * this.#ex + path.myY * this.#ey;
    // The output changes by unit·(e + γ·ΔM), where γ is the β of the other input.
    const gammax = (byB ? 0 : 1) - this.x.alpha, gammay = (byB ? 0 : 1) - this.y.alpha, unit = byB ? 1 : MU0;
    const at = byB ? offset : offset + 2, perInput = byB ? 1 / MU0 : MU0;
    output[0] = committed[at] + unit * (path.ex + this.#ex + gammax * mx);
    output[1] = committed[at + 1] + unit * (path.ey + this.#ey + gammay * my);
    for (let j = 0; j < 2 && step.needsTangent; j++) {
      this.#rx = j ? 0 : perInput;
      this.#ry = j ? perInput : 0;
      this.#solve();
      tangent[j] = this.#ex + gammax * (path.mxX * this.#ex + path.mxY * this.#ey);
      tangent[2 + j] = this.#ey + gammay * (path.myX * this.#ex + path.myY * this.#ey);
    }
    recordFields(step, this.input);
  }
}
