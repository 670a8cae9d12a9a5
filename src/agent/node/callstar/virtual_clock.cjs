// The clock of `clock virtual`, and its timers. The mock timers of node:test would not do: Node 18
// lacks them, and they cannot say when the next one is due, or let promises settle between two.
"use strict";

const { AsyncResource } = require("node:async_hooks");
const { NEVER_MS } = require("./clock.cjs");
const { HarnessError } = require("./errors.cjs");
const { ownerOf } = require("./loop.cjs");
const real = require("./real.cjs");

/** @import { RunState } from "./run.cjs" */

const DAY_MS = 86_400_000;
const START_MS = 1_000_000; // performance.now() at first. Some classes take 0 for "never".
const MOST_READINGS = 1_000_000; // A step that reads the clock so often is waiting for it to move.

/** It has the methods of Node's class of this name. */
class Timeout {
  #clock;
  #isReferenced = true;
  due = 0;
  /** @type {RunState | undefined} */ owner;

  /**
   * @param {VirtualClock} clock
   * @param {(this: Timeout) => void} callback
   * @param {number} delay
   * @param {boolean} repeats
   */
  constructor(clock, callback, delay, repeats) {
    this.#clock = clock;
    this.id = --clock.lastId; // Node's own are positive.
    /** @type {typeof callback | undefined} */
    this.callback = callback;
    // It fires in the context in which it was set, which also tells whose an exception is.
    this.fireSoon = AsyncResource.bind(() => real.setImmediate(() => clock.fire(this)));
    this.delay = delay;
    this.repeats = repeats;
    this.refresh();
  }

  refresh() {
    const { timers, ms } = this.#clock;
    this.due = ms + this.delay;
    this.owner = ownerOf();
    timers.delete(this.id); // Of two that are due together, the one that was set first fires first.
    if (this.callback) timers.set(this.id, this);
    return this;
  }

  close() {
    this.callback = undefined;
    this.#clock.timers.delete(this.id);
    return this;
  }

  ref() {
    this.#isReferenced = true;
    return this;
  }

  unref() {
    this.#isReferenced = false;
    return this;
  }

  hasRef() {
    return this.#isReferenced;
  }

  [Symbol.toPrimitive]() {
    return this.id;
  }

  [/** @type {any} */ (Symbol).dispose ?? Symbol("dispose")]() {
    this.close();
  }
}

class VirtualClock {
  /** @type {Map<number, Timeout>} */ timers = new Map();
  /** @type {RunState | undefined} */ run;
  lastId = 0;
  ms = START_MS;
  readings = 0;
  // Every run begins at the same instant, so that calendars treat all alike.
  origin = Math.floor(Date.now() / DAY_MS) * DAY_MS - START_MS;

  /** @param {string} setting */
  constructor(setting) {
    this.step = setting === "next" ? undefined : Number(setting);
  }

  /** The time, for the class. */
  read() {
    if (++this.readings <= MOST_READINGS) return this.ms;
    this.readings = 0;
    const error = new HarnessError(
      "the class reads the clock in a loop, but under `clock virtual` no time passes there; " +
        "leave that line out",
    );
    this.run?.callbacks.fail(error); // The run fails even if the class catches it.
    throw error;
  }

  /**
   * Drops the timers of earlier runs, and starts those of the import again.
   * @param {RunState} run
   */
  beginRun(run) {
    this.run = run;
    this.ms = START_MS;
    for (const timer of this.timers.values()) {
      if (timer.owner) this.timers.delete(timer.id);
      else timer.due = START_MS + timer.delay;
    }
  }

  /** The timers that `elapse` heads for. What an earlier run is still setting is not among them. */
  upcoming() {
    return [...this.timers.values()].filter(
      ({ owner, delay }) => (!owner || owner === this.run) && delay < NEVER_MS,
    );
  }

  /**
   * Moves to the time of the first timers that are due by `end`, and has the next turn of the loop
   * fire them, with ticks and promises between. It says whether there were any.
   * @param {number} end
   */
  fireNext(end) {
    const due = earliest(this.timers.values());
    if (due > end) return false;
    this.ms = Math.max(this.ms, due);
    this.readings = 0;
    for (const timer of this.timers.values()) {
      if (timer.due === due) timer.fireSoon();
    }
    return true;
  }

  /** @param {Timeout} timer */
  fire(timer) {
    if (timer.due > this.ms || !this.timers.delete(timer.id)) return;
    if (timer.repeats) {
      timer.due = this.ms + timer.delay;
      this.timers.set(timer.id, timer);
    }
    timer.callback?.();
  }
}

/** @param {Iterable<Timeout>} timers */
function earliest(timers) {
  let due = Infinity;
  for (const timer of timers) due = Math.min(due, timer.due);
  return due;
}

module.exports = { Timeout, VirtualClock, earliest };
