/** What the launcher and the notebook's session agree on. They share a private folder, and the output channel. */

/** The launcher makes this file to ask for an interrupt, and the session removes it to say that it has heard. */
export const INTERRUPT_FILE = "interrupt";

/** Published by the session after everything that a cell put out. */
export const FLUSHED = "remanence_flushed";

/** Published in place of a large message, which waits in a file of the private folder. */
export const SPILLED = "remanence_spilled";

/** The key on `globalThis` of the function that the launcher calls after each cell. */
export const AFTER_CELL = "remanence.afterCell";
