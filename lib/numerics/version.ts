/** Of this release. A test keeps it the same as in `package.json` and `deno.json`. */
export const VERSION = "0.3.0";
