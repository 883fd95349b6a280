import { MU0 } from "../../numerics/constants.ts";
import { Langevin } from "../../numerics/langevin.ts";
import { type Coefficients, LEAST_DENOMINATOR } from "./coefficients.ts";

/** A substep is this share of a + |He|. */
export const STRIDE = 0.08;

/**
 * The 2D model along a straight path of the effective field He. The lag Δ = Man − M obeys
 *
 *     dΔ = (1 − c)·dMan − σ·Δ/k,   σ = max(0, f·dHe)/|f|,   f = Δ/k
 *
 * which is solved for constant σ in each substep, from where pinning sets in. That is stable however far the material
 * saturates. The substeps are laid out from the start, so M is continuous in the end point. A name that ends in X or Y
 * is the derivative by that component of the end point.
 */
export class PlanarPath {
  // The He to locate, and there Man, its derivative by He, and |He|.
  #hx = 0;
  #hy = 0;
  manx = 0;
  many = 0;
  slopexx = 0;
  slopexy = 0;
  slopeyx = 0;
  slopeyy = 0;
  size = 0;
  // The start: He, |He|, Man and Δ.
  startx = 0;
  starty = 0;
  startSize = 0;
  #startManx = 0;
  #startMany = 0;
  lagx = 0;
  lagy = 0;
  // The change of He to follow, and that of M along it.
  ex = 0;
  ey = 0;
  mx = 0;
  my = 0;
  mxX = 0;
  mxY = 0;
  myX = 0;
  myY = 0;
  /** Whether the feedback on that path came to where the curve jumps, which this scheme does not follow. */
  jumps = false;
  readonly knee: number;
  readonly #curves: Langevin[];
  private readonly x: Coefficients;
  private readonly y: Coefficients;

  constructor(x: Coefficients, y: Coefficients) {
    this.x = x;
    this.y = y;
    this.knee = Math.min(x.a, y.a);
    this.#curves = (x.ms === y.ms && x.a === y.a ? [x] : [x, y]).map(({ ms, a }) => new Langevin(ms, a));
  }

  #locate(): void {
    const hx = this.#hx, hy = this.#hy;
    const size = this.size = Math.sqrt(hx * hx + hy * hy) + 1e-100,
      perSize = 1 / size,
      ux = hx * perSize,
      uy = hy * perSize;
    const first = this.#curves[0], second = this.#curves[this.#curves.length - 1];
    first.at(size);
    if (second !== first) second.at(size);
    const secantx = first.value * perSize, bendx = (first.slope - secantx) * ux;
    const secanty = second.value * perSize, bendy = (second.slope - secanty) * uy;
    this.manx = secantx * hx;
    this.many = secanty * hy;
    this.slopexx = secantx + bendx * ux;
    this.slopexy = bendx * uy;
    this.slopeyx = bendy * ux;
    this.slopeyy = secanty + bendy * uy;
  }

  startAt(state: Float64Array, offset: number): void {
    const hx = state[offset],
      hy = state[offset + 1],
      mx = state[offset + 2] * (1 / MU0) - hx,
      my = state[offset + 3] * (1 / MU0) - hy;
    this.#hx = this.startx = hx + this.x.alpha * mx;
    this.#hy = this.starty = hy + this.y.alpha * my;
    this.#locate();
    this.lagx = (this.#startManx = this.manx) - mx;
    this.lagy = (this.#startMany = this.many) - my;
    this.startSize = this.size;
  }

  /** Follows a change of He that is not zero. */
  // deno-fmt-ignore
  follow(): void {
    const { x, y, ex, ey } = this, perKx = 1 / x.k, perKy = 1 / y.k, keepx = 1 - x.c, keepy = 1 - y.c, weight = perKx * perKy / 6;
    const squared = ex * ex + ey * ey;
    // Where the last substep ended: its offset p, Man as n, and the lag d.
    let px = 0, pxX = 0, pxY = 0, py = 0, pyX = 0, pyY = 0;
    let nx = this.#startManx, nxX = 0, nxY = 0, ny = this.#startMany, nyX = 0, nyY = 0;
    let dx = this.lagx, dxX = 0, dxY = 0, dy = this.lagy, dyX = 0, dyY = 0;
    this.jumps = false;
    this.size = this.startSize;
    for (let reach = 0, reachX = 0, reachY = 0, last = false; !last;) {
      reach += STRIDE * (this.knee + this.size);
      last = !(reach * reach < squared);
      // The substep ends at the share t of the path.
      let t = 1, tX = 0, tY = 0;
      if (!last) {
        const perLength = 1 / Math.sqrt(squared), outward = STRIDE / this.size;
        reachX += outward * ((this.startx + px) * pxX + (this.starty + py) * pyX);
        reachY += outward * ((this.startx + px) * pxY + (this.starty + py) * pyY);
        t = reach * perLength; tX = (reachX - t * ex * perLength) * perLength; tY = (reachY - t * ey * perLength) * perLength;
      }
      // The substep s, and the change a of (1 − c)·Man over it.
      let sx = t * ex - px, sxX = t + tX * ex - pxX, sxY = tY * ex - pxY;
      let sy = t * ey - py, syX = tX * ey - pyX, syY = t + tY * ey - pyY;
      px += sx; pxX += sxX; pxY += sxY; py += sy; pyX += syX; pyY += syY;
      this.#hx = this.startx + px; this.#hy = this.starty + py;
      this.#locate();
      const feedback = x.alpha * sx * (this.manx - nx + dx) + y.alpha * sy * (this.many - ny + dy);
      const fullx = sx, fully = sy;
      let ax = keepx * (this.manx - nx), axX = -keepx * nxX, axY = -keepx * nxY;
      let ay = keepy * (this.many - ny), ayX = -keepy * nyX, ayY = -keepy * nyY;
      nx = this.manx; nxX = this.slopexx * pxX + this.slopexy * pyX; nxY = this.slopexx * pxY + this.slopexy * pyY;
      ny = this.many; nyX = this.slopeyx * pxX + this.slopeyy * pyX; nyY = this.slopeyx * pxY + this.slopeyy * pyY;
      axX += keepx * nxX; axY += keepx * nxY; ayX += keepy * nyX; ayY += keepy * nyY;

      const lead = sx * dx * perKx + sy * dy * perKy, gain = sx * ax * perKx + sy * ay * perKy;
      if (lead <= 0 && lead + gain <= 0) {
        dx += ax; dxX += axX; dxY += axY; dy += ay; dyX += ayX; dyY += ayY;
        continue;
      }
      if (lead < 0) {
        // Pinning sets in after this share of the substep, where f·s turns positive.
        const share = -lead / gain, rest = 1 - share;
        dx += share * ax; dxX += share * axX; dxY += share * axY; dy += share * ay; dyX += share * ayX; dyY += share * ayY;
        const shareX = -((sxX * dx + sx * dxX) * perKx + (syX * dy + sy * dyX) * perKy) / gain;
        const shareY = -((sxY * dx + sx * dxY) * perKx + (syY * dy + sy * dyY) * perKy) / gain;
        dxX += shareX * ax; dxY += shareY * ax; dyX += shareX * ay; dyY += shareY * ay;
        axX = rest * axX - shareX * ax; axY = rest * axY - shareY * ax; ax *= rest;
        ayX = rest * ayX - shareX * ay; ayY = rest * ayY - shareY * ay; ay *= rest;
        sxX = rest * sxX - shareX * sx; sxY = rest * sxY - shareY * sx; sx *= rest;
        syX = rest * syX - shareX * sy; syY = rest * syY - shareY * sy; sy *= rest;
      }
      // f is taken in the middle of a short substep, and nearer the end of one much longer than k.
      const w = 0.5 + weight * (sx * sx + sy * sy);
      const wX = 2 * weight * (sx * sxX + sy * syX), wY = 2 * weight * (sx * sxY + sy * syY);
      const fx = (dx + w * ax) * perKx, fy = (dy + w * ay) * perKy, perForce = 1 / (Math.sqrt(fx * fx + fy * fy) + 1e-100);
      const ux = fx * perForce, uy = fy * perForce, push = ux * sx + uy * sy, sigma = push > 0 ? push : 0;
      const sidex = (sx - sigma * ux) * perForce * perKx, sidey = (sy - sigma * uy) * perForce * perKy;
      const sigmaX = push > 0 ? ux * sxX + uy * syX + sidex * (dxX + w * axX + wX * ax) + sidey * (dyX + w * ayX + wX * ay) : 0;
      const sigmaY = push > 0 ? ux * sxY + uy * syY + sidex * (dxY + w * axY + wY * ax) + sidey * (dyY + w * ayY + wY * ay) : 0;

      // Δ ← (Δ + a·(e^λ − 1)/λ)/e^λ with λ = σ/k, and e^λ to third order.
      const lx = sigma * perKx, fillx = 1 + lx * (0.5 + lx * (1 / 6)), decayx = 1 / (1 + lx * fillx);
      const ly = sigma * perKy, filly = 1 + ly * (0.5 + ly * (1 / 6)), decayy = 1 / (1 + ly * filly);
      dx = (dx + ax * fillx) * decayx;
      dy = (dy + ay * filly) * decayy;
      const byx = (ax * (0.5 + lx * (1 / 3)) - dx * (1 + lx * (1 + 0.5 * lx))) * perKx;
      const byy = (ay * (0.5 + ly * (1 / 3)) - dy * (1 + ly * (1 + 0.5 * ly))) * perKy;
      dxX = (dxX + axX * fillx + byx * sigmaX) * decayx; dxY = (dxY + axY * fillx + byx * sigmaY) * decayx;
      dyX = (dyX + ayX * filly + byy * sigmaX) * decayy; dyY = (dyY + ayY * filly + byy * sigmaY) * decayy;
      const limit = (1 - LEAST_DENOMINATOR) * (fullx * fullx + fully * fully) + 1e-12 * this.knee * this.knee;
      if (feedback - x.alpha * fullx * dx - y.alpha * fully * dy > limit) this.jumps = true;
    }
    this.mx = nx - this.#startManx - dx + this.lagx; this.mxX = nxX - dxX; this.mxY = nxY - dxY;
    this.my = ny - this.#startMany - dy + this.lagy; this.myX = nyX - dyX; this.myY = nyY - dyY;
  }
}
