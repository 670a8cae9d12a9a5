// Turns the event loop until something has happened, or until nothing more can.
"use strict";

const real = require("./real.cjs");

/** @import { Loop } from "./loop.cjs" */

const GRACE_MS = 100; // So long past its timeout does a wait go on with a loop that never rests.
const MOST_TURNS = 10_000; // After so many in a row, a loop is taken never to rest.
const LONGEST_SLEEP_MS = 2 ** 30; // Node's timers overflow at twice this.

/**
 * Work that needs the event loop. It yields functions, and goes on when they call their argument.
 * @template T
 * @typedef {Generator<(resume: () => void) => void, T, void>} Steps
 */

/** Turns the loop until a whole turn has found nothing to do. It never sleeps. */
class Drain {
  events = 0;
  turns = 0;
  isLooking = false;
  resume = () => {};

  /** @param {Loop} loop */
  constructor(loop) {
    this.loop = loop;
  }

  /** @param {() => void} resume */
  begin(resume) {
    this.resume = resume;
    this.loop.waiter = this;
    this.busy();
  }

  finish() {
    if (this.loop.waiter !== this) return;
    this.loop.waiter = undefined;
    this.loop.restore();
    this.resume();
  }

  between() {}

  wouldExit() {}

  busy() {
    this.events++;
    if (!this.isLooking) this.lookNextTurn();
  }

  lookNextTurn() {
    this.isLooking = true;
    real.setImmediate(() => {
      // No look is cancelled: after an uncaught exception, clearImmediate() can hang Node.
      if (this.loop.waiter !== this) return;
      const isResting = this.events === 1; // The look counts as one event itself.
      this.events = 0;
      this.isLooking = false;
      this.look(isResting);
    });
  }

  /** @param {boolean} isResting */
  look(isResting) {
    if (isResting || ++this.turns > MOST_TURNS) this.finish();
    else this.lookNextTurn();
  }
}

/**
 * Turns the loop until the tick, promise or event after which `isOver()` holds has returned. The
 * timeout counts sleep and work, but not the wait for a processor.
 */
class Wait extends Drain {
  /** @type {any} */ timer;
  began = real.now();
  idleBefore = real.idleMs();
  workedBefore = 0;
  nothingCanCome = false;

  /**
   * @param {Loop} loop
   * @param {object} options
   * @param {() => boolean} options.isOver
   * @param {number} options.timeout
   * @param {number} options.far the milliseconds from which a timer does not keep it going
   * @param {() => void} [options.beforeSleep]
   */
  constructor(loop, options) {
    super(loop);
    this.options = options;
  }

  spent() {
    const passed = real.now() - this.began;
    // Reading the processor's time costs more than most waits take.
    if (passed < 1) return passed;
    const worked = real.workedMs();
    this.workedBefore ||= worked;
    // The work includes that of other threads, and so can be ahead of real time.
    return Math.min(real.idleMs() - this.idleBefore + worked - this.workedBefore, passed);
  }

  finish() {
    if (this.timer) real.clearTimeout(this.timer);
    super.finish();
  }

  between() {
    if (this.options.isOver()) this.finish();
  }

  wouldExit() {
    this.nothingCanCome = true;
    this.finish();
  }

  /** @param {boolean} isResting */
  look(isResting) {
    const left = this.options.timeout - this.spent();
    if (left <= (isResting ? 0 : -GRACE_MS)) return this.finish();
    if (!isResting) return this.lookNextTurn();
    if (this.timer) real.clearTimeout(this.timer);
    this.timer = real.setTimeout(() => {}, Math.min(Math.ceil(left), LONGEST_SLEEP_MS)).unref();
    this.loop.resources.delete(this.timer);
    if (this.loop.keepOnlySources(this.timer._idleStart + this.options.far)) {
      this.options.beforeSleep?.();
    }
  }
}

module.exports = { Drain, Wait };
