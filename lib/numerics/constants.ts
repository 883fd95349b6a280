/** The permeability of vacuum, 4π·10⁻⁷ H/m. */
export const MU0: number = 4e-7 * Math.PI;
