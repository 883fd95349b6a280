/** Quadrature rules, whose weights add up to 1. */

export interface Rule {
  /** The barycentric coordinates of each point: two on a line, three in a triangle, four in a tetrahedron. */
  points: number[][];
  weights: number[];
}

/** Gauss and Jacobi's rule for the weight (1 − s)^`power`, where s is the second coordinate. */
function jacobiRule(count: number, power: number): Rule {
  const rule: Rule = { points: [], weights: [] }, top = 2 * count + power;
  for (let n = 0; n < count; n++) {
    let x = -Math.cos(Math.PI * (n + 0.75) / (count + (power + 1) / 2)), slope = 1;
    for (let iteration = 0; iteration < 10; iteration++) {
      let value = (power + (power + 2) * x) / 2, lower = 1;
      for (let k = 2; k <= count; k++) {
        const m = 2 * k + power;
        const next = (m - 1) * (m * (m - 2) * x + power ** 2) * value -
          2 * (k + power - 1) * (k - 1) * m * lower;
        [value, lower] = [next / (2 * k * (k + power) * (m - 2)), value];
      }
      slope = (count * (power - top * x) * value + 2 * count * (count + power) * lower) / (top * (1 - x * x));
      x -= value / slope;
    }
    rule.points.push([(1 - x) / 2, (1 + x) / 2]);
    rule.weights.push((power + 1) / ((1 - x * x) * slope * slope));
  }
  return rule;
}

/** Gauss and Legendre's rule, which is exact to degree 2·`count` − 1. */
export function lineRule(count: number): Rule {
  return jacobiRule(count, 0);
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

/** A rule on a simplex, from one on its base (Stroud, 1971). */
function coneOver(base: Rule, degree: number): Rule {
  const { points, weights } = jacobiRule(Math.floor(degree / 2) + 1, base.points[0].length - 1);
  return {
    points: points.flatMap(([rest, height]) =>
      base.points.map((point) => [...point.map((c) => rest * c), height])
    ),
    weights: weights.flatMap((weight) => base.weights.map((other) => weight * other)),
  };
}

/** The rule on a line that is exact to a degree. */
export function segmentRule(degree: number): Rule {
  return lineRule(Math.floor(degree / 2) + 1);
}

export function triangleRule(degree: number): Rule {
  if (degree > 4) return coneOver(segmentRule(degree), degree);
  return TRIANGLE_RULES[degree <= 1 ? 1 : degree === 2 ? 2 : 4];
}

const CORNERS = [0, 1, 2, 3];

const towardsCorners = (a: number): number[][] =>
  CORNERS.map((k) => CORNERS.map((n) => n === k ? 1 - 3 * a : a));

const towardsEdges = (a: number): number[][] =>
  CORNERS.flatMap((i) =>
    CORNERS.slice(i + 1).map((j) => CORNERS.map((n) => n === i || n === j ? 0.5 - a : a))
  );

/** Up to degree 5 it is symmetric (Walkington, 2000). */
export function tetrahedronRule(degree: number): Rule {
  if (degree <= 1) return { points: [[0.25, 0.25, 0.25, 0.25]], weights: [1] };
  if (degree === 2) {
    return { points: towardsCorners((5 - Math.sqrt(5)) / 20), weights: [0.25, 0.25, 0.25, 0.25] };
  }
  if (degree > 5) return coneOver(triangleRule(degree), degree);
  const orbits: [number[][], number][] = [
    [towardsCorners(0.3108859192633006), 0.1126879257180159],
    [towardsCorners(0.09273525031089123), 0.07349304311636196],
    [towardsEdges(0.04550370412564965), 0.04254602077708147],
  ];
  return {
    points: orbits.flatMap(([points]) => points),
    weights: orbits.flatMap(([points, weight]) => points.map(() => weight)),
  };
}
