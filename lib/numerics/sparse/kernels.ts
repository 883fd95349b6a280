/** The dense kernels of `assembly/`, with a memory of their own. Addresses are in bytes. */
import { Buffer } from "node:buffer";
import compiled from "./kernels.json" with { type: "json" };
import { InputError } from "../errors.ts";
import { type Blas, systemBlas } from "./blas.ts";

interface Exports {
  memory: WebAssembly.Memory;
  useHostFrom(multiplications: number): void;
  openFront(address: number, order: number, complex: boolean, symmetric: boolean): void;
  addRemainder(from: number, order: number, places: number): void;
  eliminate(summed: number, rowLabels: number, columnLabels: number, scratch: number): number;
  saveRemainder(to: number, pivots: number): void;
  saveFactors(lower: number, upper: number, plane: number, pivots: number): void;
  openVectors(right: number, solution: number, scratch: number, plane: number): void;
  forward(lower: number, plane: number, size: number, pivots: number, rows: number): void;
  backward(end: number, plane: number, size: number, pivots: number, rows: number, columns: number): void;
}

const PAGE = 65536;
export const MOST_BYTES = 2 ** 32 - PAGE;
const COLUMN_MAJOR = 102, AS_IT_IS = 111;

/** Below this many multiplications a call to BLAS costs more than it saves. */
const BLAS_FROM = 5000;

let module: WebAssembly.Module | undefined;

export class Kernels {
  readonly call: Exports;
  /** Views of the memory, which `reserve` renews. */
  numbers: Float64Array<ArrayBuffer> = new Float64Array();
  integers: Int32Array = new Int32Array();
  readonly #blas?: Blas;
  #base: Deno.PointerValue = null;

  constructor(wantsBlas: boolean) {
    module ??= new WebAssembly.Module(Buffer.from(compiled.wasm, "base64"));
    const product = { hostProduct: this.#product.bind(this) };
    this.call = new WebAssembly.Instance(module, { product }).exports as unknown as Exports;
    this.#blas = wantsBlas ? systemBlas() : undefined;
    if (this.#blas) this.call.useHostFrom(BLAS_FROM);
  }

  get usesBlas(): boolean {
    return this.#blas !== undefined;
  }

  reserve(bytes: number): void {
    const { memory } = this.call, missing = bytes - memory.buffer.byteLength;
    if (bytes > MOST_BYTES) {
      throw new InputError(
        `The direct solver needs ${(bytes / 1e9).toFixed(1)} GB for this system, and can address 4.2 GB. ` +
          "Use fewer unknowns, or an iterative method.",
      );
    }
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE));
    if (this.numbers.buffer === memory.buffer) return;
    this.numbers = new Float64Array(memory.buffer as ArrayBuffer);
    this.integers = new Int32Array(memory.buffer);
    if (this.#blas) this.#base = Deno.UnsafePointer.of(this.numbers);
  }

  #product(
    c: number,
    a: number,
    b: number,
    rows: number,
    columns: number,
    depth: number,
    stride: number,
    sign: number,
  ): void {
    const at = (address: number): Deno.PointerValue => Deno.UnsafePointer.offset(this.#base!, address >>> 0);
    // deno-fmt-ignore
    this.#blas!.cblas_dgemm(
      COLUMN_MAJOR, AS_IT_IS, AS_IT_IS, rows, columns, depth, -sign, at(a), stride, at(b), stride, 1, at(c), stride,
    );
  }
}
