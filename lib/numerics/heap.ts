/** Whole numbers, of which the one with the greatest key comes out first. */
export class Heap {
  readonly #items: number[] = [];
  readonly #keys: number[] = [];

  get size(): number {
    return this.#items.length;
  }

  get topKey(): number {
    return this.#keys[0];
  }

  push(item: number, key: number): void {
    const items = this.#items, keys = this.#keys;
    let at = items.length;
    for (let parent; at > 0 && keys[parent = (at - 1) >> 1] <= key; at = parent) {
      items[at] = items[parent];
      keys[at] = keys[parent];
    }
    items[at] = item;
    keys[at] = key;
  }

  pop(): number {
    const items = this.#items, keys = this.#keys, top = items[0];
    const item = items.pop()!, key = keys.pop()!, size = items.length;
    if (size === 0) return top;
    let at = 0;
    for (let child; (child = 2 * at + 1) < size; at = child) {
      if (child + 1 < size && keys[child + 1] > keys[child]) child++;
      if (keys[child] <= key) break;
      items[at] = items[child];
      keys[at] = keys[child];
    }
    items[at] = item;
    keys[at] = key;
    return top;
  }
}
