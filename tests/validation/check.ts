/** The tolerance is relative to the reference, or absolute where the reference is 0. */
export function passes({ reference, computed, tolerance }) {
  return Math.abs(computed - reference) <= tolerance * (Math.abs(reference) || 1) * (1 + 1e-12);
}
