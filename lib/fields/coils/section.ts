/**
 * The potential Φ = ∫∫(1 + κu·u + κv·v)/R du dv of a rectangle, and its slopes along the rectangle. The weight is the
 * length of a bent conductor's fibre at (u, v) over that at its centre.
 */

/** Beyond this many half-diagonals, a Gauss rule of 3 × 3 points is good to 1e-7. */
const FAR = 7;
const NODES = [-Math.sqrt(0.6), 0, Math.sqrt(0.6)], WEIGHTS = [5 / 9, 8 / 9, 5 / 9];

/** ln((high + √(high² + ρ²))/(low + √(low² + ρ²))), given the two roots. */
function logSpan(low: number, high: number, lowRoot: number, highRoot: number, rhoSquared: number): number {
  if (low >= 0) return Math.log((high + highRoot) / (low + lowRoot));
  return Math.log(
    high <= 0 ? (lowRoot - low) / (highRoot - high) : (high + highRoot) * (lowRoot - low) / rhoSquared,
  );
}

export class Section {
  potential = 0.5;
  slopeU = 0.5;
  slopeV = 0.5;
  readonly halfWidth: number;
  readonly halfHeight: number;
  readonly radius: number;

  constructor(width: number, height: number) {
    this.halfWidth = width / 2;
    this.halfHeight = height / 2;
    this.radius = Math.hypot(width, height) / 2;
  }

  /** From a point (p, q, τ) to the rectangle. */
  distance(p: number, q: number, tau: number): number {
    const u = Math.max(0, Math.abs(p) - this.halfWidth), v = Math.max(0, Math.abs(q) - this.halfHeight);
    return Math.sqrt(u * u + v * v + tau * tau);
  }

  evaluate(p: number, q: number, tau: number, bendU: number, bendV: number): void {
    if (p * p + q * q + tau * tau > (FAR * this.radius) ** 2) this.#fromAfar(p, q, tau, bendU, bendV);
    else this.#exactly(p, q, Math.abs(tau) + 1e-14 * this.radius, bendU, bendV);
  }

  #fromAfar(p: number, q: number, tau: number, bendU: number, bendV: number): void {
    const { halfWidth, halfHeight } = this;
    let potential = 0, slopeU = 0, slopeV = 0;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        const u = halfWidth * NODES[i],
          v = halfHeight * NODES[j],
          squared = (u - p) ** 2 + (v - q) ** 2 + tau * tau;
        const part = WEIGHTS[i] * WEIGHTS[j] * halfWidth * halfHeight * (1 + bendU * u + bendV * v) /
          Math.sqrt(squared);
        potential += part;
        slopeU += part * (u - p) / squared;
        slopeV += part * (v - q) / squared;
      }
    }
    this.potential = potential;
    this.slopeU = slopeU;
    this.slopeV = slopeV;
  }

  /** x and y run from the point to the sides. */
  #exactly(p: number, q: number, tau: number, bendU: number, bendV: number): void {
    const x0 = -this.halfWidth - p,
      x1 = this.halfWidth - p,
      y0 = -this.halfHeight - q,
      y1 = this.halfHeight - q;
    const xx0 = x0 * x0 + tau * tau,
      xx1 = x1 * x1 + tau * tau,
      yy0 = y0 * y0 + tau * tau,
      yy1 = y1 * y1 + tau * tau;
    const r00 = Math.sqrt(xx0 + y0 * y0), r01 = Math.sqrt(xx0 + y1 * y1);
    const r10 = Math.sqrt(xx1 + y0 * y0), r11 = Math.sqrt(xx1 + y1 * y1);
    const atX0 = logSpan(y0, y1, r00, r01, xx0), atX1 = logSpan(y0, y1, r10, r11, xx1);
    const atY0 = logSpan(x0, x1, r00, r10, yy0), atY1 = logSpan(x0, x1, r01, r11, yy1);
    const angle = tau * (Math.atan(x1 * y1 / (tau * r11)) - Math.atan(x1 * y0 / (tau * r10)) -
      Math.atan(x0 * y1 / (tau * r01)) + Math.atan(x0 * y0 / (tau * r00)));
    const ofX = x1 * atX1 - x0 * atX0, ofY = y1 * atY1 - y0 * atY0, mixed = r10 + r01 - r00 - r11;
    const weight = 1 + bendU * p + bendV * q;
    this.potential = weight * (ofX + ofY - angle) +
      bendU * (y1 * (r11 - r01) - y0 * (r10 - r00) + xx1 * atX1 - xx0 * atX0) / 2 +
      bendV * (x1 * (r11 - r10) - x0 * (r01 - r00) + yy1 * atY1 - yy0 * atY0) / 2;
    this.slopeU = weight * (atX0 - atX1) + bendU * (ofY - angle) + bendV * mixed;
    this.slopeV = weight * (atY0 - atY1) + bendV * (ofX - angle) + bendU * mixed;
  }
}
