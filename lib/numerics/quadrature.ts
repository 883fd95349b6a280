/** Quadrature rules, whose weights add up to 1. */

export interface Rule {
  /** The barycentric coordinates of each point: two on a line, three in a triangle. */
  points: number[][];
  weights: number[];
}

/** Gauss and Legendre's rule, which is exact to degree 2·`count` − 1. */
export function lineRule(count: number): Rule {
  const rule: Rule = { points: [], weights: [] };
  for (let n = 0; n < count; n++) {
    let x = -Math.cos(Math.PI * (n + 0.75) / (count + 0.5)), slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let value = 1, lower = 0;
      for (let k = 1; k <= count; k++) {
        [value, lower] = [((2 * k - 1) * x * value - (k - 1) * lower) / k, value];
      }
      slope = count * (x * value - lower) / (x * x - 1);
      x -= value / slope;
    }
    rule.points.push([(1 - x) / 2, (1 + x) / 2]);
    rule.weights.push(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

/** Three points, of which point k has the coordinate 1 − 2a for corner k and a for the others. */
const orbit = (a: number): number[][] =>
  [0, 1, 2].map((k) => [0, 1, 2].map((corner) => corner === k ? 1 - 2 * a : a));

/** Symmetric rules by their degree (Strang and Fix, 1973). */
export const TRIANGLE_RULES: Record<1 | 2 | 4, Rule> = {
  1: { points: [[1 / 3, 1 / 3, 1 / 3]], weights: [1] },
  2: { points: orbit(1 / 6), weights: [1 / 3, 1 / 3, 1 / 3] },
  4: {
    points: [...orbit(0.445948490915965), ...orbit(0.091576213509771)],
    weights: [0.223381589678011, 1 / 3 - 0.223381589678011].flatMap((weight) => [weight, weight, weight]),
  },
};
