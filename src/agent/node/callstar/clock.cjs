// The real clock. It only notes which timers are the class's own, so that a quiet wait can say so.
"use strict";

const { ownerOf } = require("./loop.cjs");
const real = require("./real.cjs");

/** @import { Loop } from "./loop.cjs" */
/** @import { RunState } from "./run.cjs" */

// Node's longest delay, 25 days. Code uses it for a timer that is never meant to fire.
const NEVER_MS = 2 ** 31 - 1;

class RealClock {
  own = new WeakSet();

  constructor() {
    for (const name of /** @type {const} */ (["setTimeout", "setInterval"])) {
      globalThis[name] = new Proxy(/** @type {any} */ (globalThis[name]), {
        apply: (set, self, args) => {
          const timer = Reflect.apply(set, self, args);
          this.own.add(/** @type {object} */ (timer));
          return timer;
        },
      });
    }
  }

  /**
   * The milliseconds until the run's next timer, or Infinity. Node's own timers, such as those of
   * sockets and servers, are unreferenced and do not come from the global functions.
   * @type {(loop: Loop, run: RunState) => number}
   */
  nextTimer(loop, run) {
    let due = Infinity;
    for (const [timer, type] of loop.resources) {
      if (type !== "Timeout" || timer._destroyed || timer._idleTimeout >= NEVER_MS) continue;
      if (ownerOf(timer) === run && (timer.hasRef() || this.own.has(timer))) {
        due = Math.min(due, timer._idleStart + timer._idleTimeout);
      }
    }
    if (due === Infinity) return due;
    // Only a timer tells the time by the timers' own clock.
    const probe = /** @type {any} */ (real.setTimeout(() => {}, 1));
    real.clearTimeout(probe);
    return Math.max(due - probe._idleStart, 0);
  }
}

module.exports = { NEVER_MS, RealClock };
