/** What a harness's constructor gets. Whatever is reported to it after its end is dropped. */
export interface Run {
  /** Reports a callback. */
  report(name: string, keys?: object): void;

  /** A function that reports its calls. It is the same each time, so that it can be removed. */
  listener(name: string): (...args: unknown[]) => void;

  /** Makes every event of an EventEmitter or EventTarget a callback, and returns the emitter. */
  watch<T extends object>(emitter: T, prefix?: string): T;

  /** Adds keys to the answer of the callin that is running. */
  note(keys: object): void;
}
