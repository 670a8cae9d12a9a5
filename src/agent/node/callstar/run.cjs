// The object through which a harness reports what happens. index.d.ts describes its methods.
"use strict";

const { Callbacks } = require("./callbacks.cjs");
const { HarnessError } = require("./errors.cjs");

// Every event of Node's EventTargets passes through this method. A MessagePort's uses no other.
const DISPATCH = Symbol.for("nodejs.internal.kHybridDispatch");

/** The agent's side of a run. */
class RunState {
  /** @type {any} */ harness;
  callbacks = new Callbacks();
  /** @type {object | undefined} */ notes; // of the callin that is running
  /** @type {(() => void)[]} */ unwatch = [];

  /** Gives the emitters their own methods back, since one may outlive the run. */
  stopWatching() {
    while (this.unwatch.length) this.unwatch.pop()?.();
  }
}

/** @import { Run as Interface } from "./index" */
/** @implements {Interface} */
class Run {
  #state;
  /** @type {Map<string, (...args: unknown[]) => void>} */ #listeners = new Map();

  /** @param {RunState} state */
  constructor(state) {
    this.#state = state;
  }

  /** @type {Interface["report"]} */
  report(name, keys = {}) {
    this.#state.callbacks.report(name, keys);
  }

  /** @type {Interface["listener"]} */
  listener(name) {
    const listener = this.#listeners.get(name) ?? ((...args) => this.#reportCall(name, args));
    this.#listeners.set(name, listener);
    return listener;
  }

  /** @type {Interface["note"]} */
  note(keys) {
    this.#state.notes = { ...this.#state.notes, ...keys };
  }

  /**
   * It adds no listener, since a listener can change what an emitter does.
   * @type {(target: any, prefix?: string) => any}
   */
  watch(target, prefix = "") {
    const method = [DISPATCH, "emit", "dispatchEvent"].find((name) => target?.[name]);
    if (!method) throw new HarnessError("watch() takes an EventEmitter or an EventTarget");
    const original = target[method];
    /** @param {any[]} args */
    const watched = (...args) => {
      const [name, ...values] = method === DISPATCH ? eventOfTarget(args) : args;
      const type = name?.type ?? name;
      if (typeof type === "string" && type !== "newListener" && type !== "removeListener") {
        this.#reportCall(prefix + type, values);
      }
      if (method === "emit" && name === "error" && target.listenerCount?.(name) === 0) return true;
      return original.apply(target, args);
    };
    target[method] = watched;
    this.#state.unwatch.push(() => {
      if (target[method] === watched) Reflect.set(target, method, original);
    });
    return target;
  }

  /** @type {(name: string, args: unknown[]) => void} */
  #reportCall(name, args) {
    /** @type {Record<string, unknown>} */ const keys = {};
    args.forEach((value, i) => (keys[`arg${i}`] = value));
    this.report(name, keys);
  }
}

/**
 * The name of an EventTarget's event, and its value if it has one besides the Event.
 * @param {any[]} args
 */
function eventOfTarget([value, type, event]) {
  return value === event ? [type] : [type, value];
}

module.exports = { Run, RunState };
