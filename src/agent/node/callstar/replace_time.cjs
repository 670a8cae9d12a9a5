// Puts the virtual clock behind Node's timers, Date and performance.now().
"use strict";

const { once } = require("node:events");
const { performance } = require("node:perf_hooks");
const timers = /** @type {any} */ (require("node:timers"));
const promises = /** @type {any} */ (require("node:timers/promises"));
const { promisify } = require("node:util");
const { NEVER_MS } = require("./clock.cjs");
const real = require("./real.cjs");
const { Timeout } = require("./virtual_clock.cjs");

/** @import { VirtualClock } from "./virtual_clock.cjs" */

const world = /** @type {any} */ (globalThis);

/** @param {any} delay */
const isDelay = (delay) => delay >= 1 && delay <= NEVER_MS;

/** @param {VirtualClock} clock */
function replaceTimers(clock) {
  /** @type {(repeats: boolean) => (callback: any, delay: any, ...args: any[]) => object} */
  const set =
    (repeats) =>
    (callback, delay, ...args) => {
      // A timeout of 0 means "soon", so it fires in a wait. Node also throws for a wrong callback.
      if (typeof callback !== "function" || (!repeats && !isDelay(delay))) {
        return real.setTimeout(callback, delay, ...args);
      }
      /** @this {object} */
      function call() {
        callback.apply(this, args);
      }
      return new Timeout(clock, call, isDelay(delay) ? Math.trunc(delay) : 1, repeats);
    };
  /** @param {any} timer */
  const clear = (timer) => {
    const own = typeof timer === "object" ? timer : clock.timers.get(Number(timer));
    if (own instanceof Timeout) own.close();
    else real.clearTimeout(timer);
  };
  const functions = {
    setTimeout: Object.assign(set(false), { [promisify.custom]: sleep }),
    setInterval: set(true),
    clearTimeout: clear,
    clearInterval: clear,
  };
  Object.assign(timers, functions);
  Object.assign(world, functions);
}

const realSleep = promises.setTimeout;

/**
 * Waits for a virtual timer. Node's own function checks the options, and makes the AbortError.
 * @type {(delay?: any, value?: unknown, options?: any) => Promise<unknown>}
 */
function sleep(delay, value, options) {
  const signal = options?.signal;
  if (!isDelay(delay) || signal?.aborted) return realSleep(delay, value, options);
  return new Promise((resolve, reject) => {
    const abort = () => {
      timer.close();
      realSleep(delay, value, options).catch(reject);
    };
    const timer = timers.setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve(value);
    }, delay);
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/** @type {(delay?: any, value?: unknown, options?: any) => AsyncGenerator<unknown>} */
async function* repeat(delay, value, options) {
  const ticks = new EventTarget();
  let missed = 0;
  const timer = timers.setInterval(() => {
    missed++;
    ticks.dispatchEvent(new Event("tick"));
  }, delay);
  try {
    for (;;) {
      if (!missed) await once(ticks, "tick", { signal: options?.signal });
      missed--;
      yield value;
    }
  } finally {
    timer.close();
  }
}

function replacePromisedTimers() {
  Object.assign(promises, { setTimeout: sleep, setInterval: repeat });
  promises.scheduler.wait = (/** @type {any} */ delay, /** @type {any} */ options) =>
    sleep(delay, undefined, options);
  world.AbortSignal.timeout = (/** @type {number} */ delay) => {
    const controller = new AbortController();
    const text = "The operation was aborted due to timeout";
    const abort = () => controller.abort(new world.DOMException(text, "TimeoutError"));
    timers.setTimeout(abort, delay).unref();
    return controller.signal;
  };
}

/** @param {VirtualClock} clock */
function replaceReadings(clock) {
  Date.now = () => clock.origin + clock.read();
  const VirtualDate = new Proxy(Date, {
    apply: (RealDate) => new RealDate(Date.now()).toString(),
    construct: (RealDate, args, kind) =>
      Reflect.construct(RealDate, args.length ? args : [Date.now()], kind),
  });
  world.Date = Date.prototype.constructor = VirtualDate;
  Object.defineProperties(performance, {
    now: { value: () => clock.read(), configurable: true, writable: true },
    timeOrigin: { value: clock.origin, configurable: true },
  });
  process.uptime = () => clock.read() / 1000;
  const bigint = () => BigInt(clock.read()) * 1_000_000n;
  /** @type {(since?: [number, number]) => [number, number]} */
  const hrtime = ([seconds, nanoseconds] = [0, 0]) => {
    const passed = bigint() - BigInt(seconds) * 1_000_000_000n - BigInt(nanoseconds);
    return [Number(passed / 1_000_000_000n), Number(passed % 1_000_000_000n)];
  };
  process.hrtime = Object.assign(hrtime, { bigint });
}

/** @param {VirtualClock} clock */
function replaceTime(clock) {
  // These take their timers from node:timers as they load. Those that guard real input and output
  // have to stay real, or else `elapse` would stop at each server's housekeeping.
  for (const name of ["child_process", "http", "net"]) require(`node:${name}`);
  replaceTimers(clock);
  replacePromisedTimers();
  replaceReadings(clock);
  require("node:module").syncBuiltinESMExports();
}

module.exports = { replaceTime };
