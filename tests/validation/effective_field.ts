/**
 * The Jiles-Atherton loop by a route that shares nothing with the library. In the effective field u = H + αM the law
 * is linear, k·dMirr/du = Man − Mirr, and so has an exact solution for a Man that is straight between close points.
 */
const MU0 = 4e-7 * Math.PI;

export function settledCoercivity({ ms, a, k, c, alpha }, hPeak) {
  const anhysteretic = (u) => Math.abs(u) < 1e-2 ? ms * u / (3 * a) : ms * (1 / Math.tanh(u / a) - a / u);
  const du = a / 2e4, decay = Math.exp(-du / k);
  let u = 0, irreversible = 0, coercivity = 0;
  for (let sweep = 0; sweep < 12; sweep++) {
    for (let h = -Infinity, b = Infinity; h < hPeak;) {
      const from = anhysteretic(u), to = anhysteretic(u += du), lag = k * (to - from) / du;
      if (from > irreversible) irreversible = to - lag + (irreversible - from + lag) * decay;
      const m = c * to + (1 - c) * irreversible, nextH = u - alpha * m, nextB = MU0 * (nextH + m);
      if (b < 0 && nextB >= 0) coercivity = h + (nextH - h) * b / (b - nextB);
      [h, b] = [nextH, nextB];
    }
    // The falling branch is the rising one of the mirrored state.
    [u, irreversible] = [-u, -irreversible];
  }
  return coercivity;
}
