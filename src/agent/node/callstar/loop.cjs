// Follows what the event loop does. To learn whether anything can still come, it makes just those
// timers and handles keep the loop alive that can bring something, and sees whether Node would
// exit. That way libuv also accounts for requests and for work in its threads.
"use strict";

const { AsyncResource, createHook, executionAsyncResource } = require("node:async_hooks");
const { ThreadPool } = require("./thread_pool.cjs");

/** @import { RunState } from "./run.cjs" */

const OWNER = Symbol("callstar run");

/**
 * @typedef {object} Waiter
 * @property {() => void} busy is called before each tick, promise or event
 * @property {() => void} between is called after each
 * @property {() => void} wouldExit
 */

/**
 * The run that made a promise, timer or handle; by default the one whose code is running now.
 * @param {any} resource
 * @returns {RunState | undefined}
 */
const ownerOf = (resource = executionAsyncResource()) => resource[OWNER];

/** @type {(handle: any, method: string) => string} */
function address(handle, method) {
  const found = { address: "", port: 0 };
  handle[method](found);
  return `${found.address.replace("::ffff:", "")} ${found.port}`;
}

/** @type {(handle: any, first: string, second: string) => string} */
const ends = (handle, first, second) => `${address(handle, first)} ${address(handle, second)}`;

/**
 * Node's HTTP server forgets its Date header with a timer of up to a second. It brings no event,
 * but would make most waits beside such a server take their real time.
 * @param {any} resource
 */
const isDateHeaderTimer = ({ _onTimeout: callback }) =>
  callback?.name === "resetCache" && String(callback).includes("utcCache");

/** @param {any} resource */
function flip(resource) {
  if (resource.hasRef()) resource.unref();
  else resource.ref();
  return resource;
}

class Loop {
  /** @type {Map<any, string>} */ resources = new Map(); // timers and handles, with their types
  /** @type {any[]} */ flipped = [];
  /** @type {Waiter | undefined} */ waiter;
  depth = 0;
  pool = new ThreadPool();
  topLevel = new AsyncResource("callstar");

  constructor() {
    createHook({
      init: (_id, type, _trigger, resource) => this.made(type, resource),
      before: () => {
        this.depth++;
        this.restore();
        this.waiter?.busy();
      },
      after: () => {
        if (this.depth > 0) this.depth--;
        if (this.depth) return;
        this.pool.settle();
        this.waiter?.between();
      },
    }).enable();
    // The program is not about to end, so the class's listeners must not hear that it is.
    const emit = /** @type {Function} */ (process.emit);
    /** @type {any} */ (process).emit = (/** @type {unknown[]} */ ...args) =>
      args[0] === "beforeExit" ? this.waiter?.wouldExit() : emit.apply(process, args);
  }

  /** @type {(type: string, resource: any) => void} */
  made(type, resource) {
    const owner = (resource[OWNER] = ownerOf());
    if (type === "PROMISE" || type === "TickObject" || type === "Immediate") return;
    if (owner) this.pool.notice(type);
    if ("hasRef" in resource && !isDateHeaderTimer(resource)) this.resources.set(resource, type);
  }

  /**
   * The context for a run's callins. Like a program's top level, it has no AsyncLocalStorage of
   * the callback after which a callin happens to be made.
   * @param {RunState} run
   */
  newScope(run) {
    const scope = this.topLevel.runInAsyncScope(() => new AsyncResource("callstar"));
    /** @type {any} */ (scope)[OWNER] = run;
    return scope;
  }

  /** Forgets timers that are over, and handles that are closed: those cannot be referenced. */
  prune() {
    for (const resource of this.resources.keys()) {
      let open = !resource._destroyed;
      if (open && !resource.hasRef()) {
        resource.ref();
        open = resource.hasRef();
        resource.unref();
      }
      if (!open) this.resources.delete(resource);
    }
  }

  /**
   * Says whether there is any source left.
   * @param {number} far the time, by the timers' own clock, from which they do not count
   */
  keepOnlySources(far) {
    if (!this.resources.size) return false;
    this.prune();
    const written = new Map();
    for (const [handle, type] of this.resources) {
      if (type !== "TCPWRAP") continue;
      written.set(ends(handle, "getsockname", "getpeername"), handle.bytesWritten);
    }
    let found = false;
    for (const [each, type] of this.resources) {
      const silent =
        type === "SIGNALWRAP" ||
        (type === "Timeout" && each._idleStart + each._idleTimeout > far) ||
        (type === "TCPSERVERWRAP" && /^(127\.0\.0\.1|::1) /.test(address(each, "getsockname"))) ||
        (type === "TCPWRAP" &&
          written.get(ends(each, "getpeername", "getsockname")) === each.bytesRead);
      if (silent === each.hasRef()) this.flipped.push(flip(each));
      found ||= !silent;
    }
    return found;
  }

  restore() {
    if (this.flipped.length) this.flipped.splice(0).forEach(flip);
  }
}

module.exports = { Loop, ownerOf };
