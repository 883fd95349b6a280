/** What the WebAssembly module exports. `lib/numerics/sparse/kernels.ts` declares the same. */
export { addRemainder, eliminate, openFront, saveFactors, saveRemainder } from "./front";
export { useHostFrom } from "./product";
export { backward, forward, openVectors } from "./substitution";
