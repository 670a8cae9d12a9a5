// Takes the steps of runs: the reset, callins, waits and `elapse`.
"use strict";

const { listInReply } = require("./callbacks.cjs");
const { RealClock } = require("./clock.cjs");
const { HarnessError, breaksHarness, exceptionName, explain } = require("./errors.cjs");
const { Loop, ownerOf } = require("./loop.cjs");
const real = require("./real.cjs");
const { Run, RunState } = require("./run.cjs");
const { VirtualClock, earliest } = require("./virtual_clock.cjs");
const { Drain, Wait } = require("./wait.cjs");
const { encode, pairs } = require("./wire.cjs");

/** @import { Callback } from "./callbacks.cjs" */
/** @import { Methods, Step } from "./loader.cjs" */
/** @import { Steps } from "./wait.cjs" */
/** @import { Replies } from "./wire.cjs" */

const FAR_TIMEOUTS = 20; // A timer that is this many timeouts away does not keep a wait going.
const SLICE_MS = 5; // A reset that waits for real input looks for virtual timers this often.

/**
 * Whatever `await` takes for a promise.
 * @param {any} value
 */
const isThenable = (value) => Object(value) === value && typeof value.then === "function";

class Driver {
  /** @type {Methods} */ methods = /** @type {any} */ (undefined); // known after the import
  /** @type {RunState | undefined} */ run;
  loop = new Loop();
  scope = this.loop.topLevel;

  /**
   * @param {Replies} replies
   * @param {string | undefined} clock the setting of the virtual clock
   */
  constructor(replies, clock) {
    this.replies = replies;
    this.clockKey = clock ? ` @clock=${clock}` : "";
    this.virtual = clock ? new VirtualClock(clock) : undefined;
    this.realClock = clock ? undefined : new RealClock();
    if (this.virtual) require("./replace_time.cjs").replaceTime(this.virtual);
    process.on("uncaughtException", (error) => this.uncaught(error, ownerOf()));
    process.on("unhandledRejection", (error, promise) => this.uncaught(error, ownerOf(promise)));
  }

  /** @type {(error: unknown, owner: RunState | undefined) => void} */
  uncaught(error, owner) {
    const callbacks = (owner ?? this.run)?.callbacks;
    if (!callbacks?.ended) console.error(error);
    callbacks?.reportError("uncaughtException", error);
  }

  /** @type {<T>(work: () => T) => T} */
  inScope(work) {
    const result = this.scope.runInAsyncScope(work);
    this.loop.pool.settle();
    return result;
  }

  /**
   * Turns the loop until the promise has settled. It goes on from a turn of its own, so that every
   * run begins with no tick or promise half done.
   * @type {(promise: unknown, what: string) => Steps<any>}
   */
  *settled(promise, what) {
    /** @type {{value?: unknown, error?: unknown} | undefined} */ let outcome;
    if (isThenable(promise)) {
      Promise.resolve(promise).then(
        (value) => (outcome = { value }),
        (error) => (outcome = { error }),
      );
      yield* this.turnUntil(() => Boolean(outcome));
    } else outcome = {};
    yield (resume) => real.setImmediate(resume);
    if (!outcome) throw new HarnessError(`${what} waits for something that can never come`);
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }

  /**
   * Returns when `isOver()` holds, or Node would exit. Meanwhile the virtual clock jumps to its
   * next timer at once if nothing else can happen, and else when that much real time has gone by.
   * @type {(isOver: () => boolean) => Steps<void>}
   */
  *turnUntil(isOver) {
    const { loop, virtual } = this;
    if (!virtual) {
      return yield (resume) => {
        const finish = () => ((loop.waiter = undefined), resume());
        loop.waiter = { busy() {}, between: () => isOver() && finish(), wouldExit: finish };
      };
    }
    for (let spent = 0; !isOver(); ) {
      const wait = new Wait(loop, { isOver, timeout: SLICE_MS, far: Infinity });
      yield (resume) => wait.begin(resume);
      const timers = virtual.upcoming();
      if (isOver() || (wait.nothingCanCome && !timers.some((timer) => timer.hasRef()))) return;
      spent = timers.length ? spent + wait.spent() : 0;
      if (virtual.fireNext(wait.nothingCanCome ? earliest(timers) : virtual.ms + spent)) spent = 0;
    }
  }

  /** @returns {Steps<void>} */
  *endRun() {
    const { run } = this;
    if (!run) return;
    run.callbacks.ended = true;
    this.replies.isInHarness = true;
    try {
      const teardown = run.harness && this.methods.find(run.harness, "teardown");
      yield* this.settled(teardown && this.inScope(() => teardown.call(run.harness)), "teardown()");
    } catch {
      // The object may be in any state, so that closing it may well throw.
    }
    this.replies.isInHarness = false;
    run.stopWatching();
    this.loop.prune();
  }

  /** @type {(findsFields?: boolean) => Steps<void>} */
  *reset(findsFields = false) {
    yield* this.endRun();
    const run = (this.run = new RunState());
    this.scope = this.loop.newScope(run);
    this.virtual?.beginRun(run);
    run.harness = this.inScope(() => new this.methods.kind(new Run(run)));
    if (findsFields) this.methods.findFields(run.harness);
    const setup = this.methods.find(run.harness, "setup");
    if (setup) yield* this.settled(this.inScope(() => setup.call(run.harness)), "setup()");
  }

  /**
   * Makes a callin. Gives the start of its reply, and for `err` what it threw.
   * @type {(run: RunState, step: Step) => {reply: string, error?: unknown}}
   */
  call(run, step) {
    const outer = run.notes;
    run.notes = undefined;
    try {
      const result = this.methods.find(run.harness, step.method)?.apply(run.harness, step.args);
      const reply = run.notes ? `ok${pairs(run.notes)}` : "ok";
      if (isThenable(result)) return { reply: reply + this.follow(run, step.name, result) };
      if (step.isObserved) return { reply: `${reply} @result=${encode(result)}` };
      return { reply: result === undefined ? reply : `${reply} result=${encode(result)}` };
    } catch (error) {
      if (breaksHarness(error)) throw error;
      return { reply: "err", error };
    } finally {
      run.notes = outer;
    }
  }

  /**
   * Makes the end of a promise a callback, and gives the keys that say so.
   * @type {(run: RunState, name: string, promise: unknown) => string}
   */
  follow({ callbacks }, name, promise) {
    Promise.resolve(promise).then(
      (result) => callbacks.report(`${name}_done`, { result }),
      (error) => callbacks.reportError(`${name}_failed`, error),
    );
    return ` @ends=${encode(name)}_done @ends=${encode(name)}_failed`;
  }

  /** @type {(run: RunState, step: Step) => string} */
  callin(run, step) {
    const before = this.beginCallin(run);
    const { reply, error } = this.inScope(() => this.call(run, step));
    const listed = this.endCallin(run, reply, before);
    if (reply !== "err") return listed;
    return `${listed} @exception=${encode(exceptionName(error))} ${encode(explain(error))}`;
  }

  /** @param {RunState} run */
  beginCallin({ callbacks }) {
    this.replies.isInHarness = true;
    callbacks.inline = [];
    return callbacks.unlisted();
  }

  /** @type {(run: RunState, reply: string, before: Callback[]) => string} */
  endCallin({ callbacks }, reply, before) {
    const inside = callbacks.inline ?? [];
    callbacks.inline = undefined;
    this.replies.isInHarness = false;
    if (callbacks.broken) throw callbacks.broken;
    return listInReply(listInReply(reply, "@before", before), "@inline", inside);
  }

  /**
   * Has the callin made inside the next such callback. Without one, for `elapse`, nothing is done,
   * since no time can pass in there.
   * @type {(run: RunState, callback: string, step: Step | undefined) => void}
   */
  arm(run, callback, step) {
    const call = () => {
      const { reply, error } = step ? this.call(run, step) : { reply: "ok" };
      return reply === "err" ? `err ${encode(explain(error))}` : reply;
    };
    run.callbacks.armed = { callback, call };
  }

  /**
   * Fires the timers up to the new time in their order, each with all that follows from it.
   * @type {(run: RunState, clock: VirtualClock) => Steps<string>}
   */
  *elapse(run, clock) {
    const before = this.beginCallin(run);
    /** @param {() => void} resume */
    const drain = (resume) => new Drain(this.loop).begin(resume);
    yield drain;
    const end = clock.step ? clock.ms + clock.step : earliest(clock.upcoming());
    if (end < Infinity) {
      while (!run.callbacks.broken && clock.fireNext(end)) yield drain;
      clock.ms = Math.max(clock.ms, end);
    }
    return this.endCallin(run, `ok${this.clockKey}`, before);
  }

  /** @type {(run: RunState, timeout: number) => Steps<string>} */
  *wait(run, timeout) {
    const { callbacks } = run;
    const isOver = () => Boolean(callbacks.waiting.length || callbacks.broken);
    let ms = 0;
    if (!isOver()) {
      const beforeSleep = () => this.replies.flush();
      const far = FAR_TIMEOUTS * timeout;
      const wait = new Wait(this.loop, { isOver, timeout, far, beforeSleep });
      // The tick is for a callback that comes outside all hooks, as an unhandled rejection does.
      callbacks.wake = () => this.loop.waiter === wait && real.nextTick(() => wait.finish());
      yield (resume) => wait.begin(resume);
      ms = Math.floor(Math.min(wait.spent(), timeout));
    }
    if (callbacks.broken) throw callbacks.broken;
    const callback = callbacks.waiting.shift();
    if (callback) return `callback ${callback.line}${callback.listed} @ms=${ms}${this.clockKey}`;
    const timer = this.realClock?.nextTimer(this.loop, run) ?? Infinity;
    return timer < Infinity ? `quiet @timer=${timer}` : `quiet${this.clockKey}`;
  }
}

module.exports = { Driver };
