/** The system's OpenBLAS, if there is one and this process may load it. */

const NAMES: Partial<Record<typeof Deno.build.os, string[]>> = {
  linux: ["libopenblas.so.0", "libopenblas.so"],
  darwin: ["libopenblas.dylib", "/opt/homebrew/opt/openblas/lib/libopenblas.dylib"],
  windows: ["libopenblas.dll"],
};

const SYMBOLS = {
  cblas_dgemm: {
    // deno-fmt-ignore
    parameters: ["i32", "i32", "i32", "i32", "i32", "i32", "f64", "pointer", "i32", "pointer", "i32", "f64", "pointer", "i32"],
    result: "void",
  },
  openblas_set_num_threads: { parameters: ["i32"], result: "void" },
} as const;

export type Blas = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

const loaded = new Map<string, Blas | undefined>();

const granted = (permission: Deno.PermissionDescriptor): boolean =>
  Deno.permissions.querySync(permission).state === "granted";

function open(name: string): Blas | undefined {
  try {
    const { symbols } = Deno.dlopen(name, SYMBOLS);
    // One thread keeps results the same on any number of cores, and leaves the others to parallel runs.
    symbols.openblas_set_num_threads(1);
    return symbols;
  } catch {
    return undefined;
  }
}

/** REMANENCE_BLAS names the library, or is "none". */
export function systemBlas(): Blas | undefined {
  const variable = "REMANENCE_BLAS", chosen = granted({ name: "env", variable }) && Deno.env.get(variable);
  if (chosen === "none" || !granted({ name: "ffi" })) return undefined;
  for (const name of chosen ? [chosen] : NAMES[Deno.build.os] ?? []) {
    if (!loaded.has(name)) {
      loaded.set(name, open(name));
      if (chosen && !loaded.get(name)) {
        console.warn(`${variable} is ${name}, which is no OpenBLAS that loads. WebAssembly is used instead.`);
      }
    }
    if (loaded.get(name)) return loaded.get(name);
  }
}
