export const near = (quantity, reference, computed, tolerance) => ({
  quantity,
  reference,
  computed,
  tolerance,
});

/** A figure that is an error or a count, so that its reference is 0 and its tolerance the limit. */
export const atMost = (quantity, computed, limit) => near(quantity, 0, computed, limit);

/** The tolerance is relative to the reference, or absolute where the reference is 0. */
export function passes({ reference, computed, tolerance }) {
  return Math.abs(computed - reference) <= tolerance * (Math.abs(reference) || 1) * (1 + 1e-12);
}
