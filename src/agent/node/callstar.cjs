// The agent for Node harnesses; see callstar-node(3).
// usage: callstar.cjs HARNESS SHARED-PACKAGES, with the link on descriptors 3 and 4
//
// The protocol is one generator, which reads the link with blocking calls. So neither the event
// loop, nor a tick, nor a promise can run until it yields, and it does so only to wait or to reset.
"use strict";

const hooks = require("node:async_hooks");
const fs = require("node:fs");
const path = require("node:path");
const { performance } = require("node:perf_hooks");
const { clearTimeout, setImmediate, setTimeout } = require("node:timers");
const { pathToFileURL } = require("node:url");
const threads = require("node:worker_threads");

const MOST_CALLBACKS = 100_000;
const MOST_REPLY_BYTES = 60_000;
const MOST_STACK_BYTES = 900;
const MOST_CHARACTERS = 500;
const BUSY_MS = 10_000;
// The types of asynchronous resources that give work to Node's pool of threads.
const POOL_WORK = /^(FS|FILEHANDLE|DIRHANDLE|ZLIB|GETADDRINFO|GETNAMEINFO)|REQUEST$/;
const FAR_TIMEOUTS = 20; // A timer that is this many timeouts away does not keep a wait going.

/**
 * Work that needs the event loop. It yields functions, and goes on when they call their argument.
 * @template T
 * @typedef {Generator<(resume: () => void) => void, T, void>} Steps
 */

/** The harness is at fault, so the run says nothing about the class. */
class HarnessError extends Error {}

/** @param {any} error */
const isMissingModule = (error) => /^(ERR_)?MODULE_NOT_FOUND$/.test(error?.code);

/** @param {unknown} error */
const breaksHarness = (error) =>
  error instanceof HarnessError || error instanceof ReferenceError || isMissingModule(error);

/** @param {string} line */
function send(line) {
  for (let rest = Buffer.from(`${line}\n`); rest.length; ) {
    rest = rest.subarray(fs.writeSync(4, rest));
  }
}

function* readLines() {
  const buffer = Buffer.alloc(65536);
  const decoder = new TextDecoder();
  for (let rest = "", size; (size = fs.readSync(3, buffer)) > 0; ) {
    rest += decoder.decode(buffer.subarray(0, size), { stream: true });
    const lines = rest.split(/\r?\n/);
    rest = lines.pop() ?? "";
    yield* lines;
  }
}

/** @param {string} text */
const escape = (text) => text.replace(/[^!-~\x80-\uffff]|[%/=]/g, encodeURIComponent);

/**
 * A value as a word. An error's code or an object's class stands in for it.
 * @param {any} value
 */
function encode(value) {
  if (value instanceof Error) value = /** @type {any} */ (value).code ?? value.name;
  if (Object(value) === value) value = value.constructor?.name || "Object";
  return escape(String(value).slice(0, MOST_CHARACTERS));
}

/** @param {object} keys */
const pairs = (keys) =>
  Object.entries(keys)
    .map(([key, value]) => ` ${encode(key)}=${encode(value)}`)
    .join("");

/** @param {unknown} error */
function explain(error) {
  if (error instanceof HarnessError) return error.message;
  return error instanceof Error ? `${error.name}: ${error.message}` : `threw ${encode(error)}`;
}

/** @param {string} method */
const callinName = (method) => method.replace(/_$/, "");

/** What a harness's constructor gets. Whatever is reported to it after its end is dropped. */
class Run {
  #state;
  /** @type {Record<string, (...args: unknown[]) => void>} */ #listeners = Object.create(null);

  /** @param {RunState} state */
  constructor(state) {
    this.#state = state;
  }

  /**
   * Reports a callback.
   * @param {string} name
   * @param {object} keys
   */
  report(name, keys = {}) {
    this.#state.report(name, keys);
  }

  /**
   * A function that reports its calls. It is the same each time, so that it can be removed.
   * @param {string} name
   * @returns {(...args: unknown[]) => void}
   */
  listener(name) {
    return (this.#listeners[name] ??= (...args) =>
      this.report(name, Object.fromEntries(args.map((a, i) => [`arg${i}`, a]))));
  }

  /**
   * Makes every event of an EventEmitter or EventTarget a callback. It adds no listener, since a
   * listener can change what an emitter does.
   * @template {object} T
   * @param {T} emitter
   * @returns {T}
   */
  watch(emitter, prefix = "") {
    const target = /** @type {any} */ (emitter);
    const method = target?.emit ? "emit" : "dispatchEvent";
    const original = target?.[method];
    if (!original) throw new HarnessError("watch() takes an EventEmitter or an EventTarget");
    target[method] = (/** @type {any} */ event, /** @type {unknown[]} */ ...args) => {
      const name = event?.type ?? event;
      if (typeof name === "string" && name !== "newListener" && name !== "removeListener") {
        this.listener(prefix + name)(...args);
      }
      if (event === "error" && !target.listenerCount(event)) return true;
      return original.call(target, event, ...args);
    };
    return emitter;
  }

  /**
   * Adds keys to the answer of the callin that is running.
   * @param {object} keys
   */
  note(keys) {
    Object.assign(this.#state.notes, keys);
  }
}

/** The agent's side of a run. */
class RunState {
  /** @type {any} */ harness;
  /** @type {{line: string}[]} */ callbacks = [];
  /** @type {{line: string}[] | undefined} */ inline;
  /** @type {Record<string, unknown>} */ notes = {};
  /** @type {{callback: string, call: () => string} | undefined} */ armed;
  /** @type {unknown} */ broken;
  ended = false;
  wake = () => {};

  /** @type {(name: string, keys: object) => void} */
  report(name, keys) {
    if (this.ended) return;
    if (typeof name !== "string" || !name || Object(keys) !== keys) {
      return this.fail(new HarnessError("report() takes a name, and then an object of keys"));
    }
    if (this.callbacks.length >= MOST_CALLBACKS) {
      return this.fail(new HarnessError(`too many callbacks are waiting, such as ${name}`));
    }
    const callback = { line: encode(name) + pairs(keys) };
    this.callbacks.push(callback);
    this.inline?.push(callback);
    if (this.armed?.callback === encode(name)) {
      const { call } = this.armed;
      this.armed = undefined;
      try {
        callback.line += ` @reentry=${escape(call())}`;
      } catch (error) {
        this.fail(error);
      }
    }
    this.wake();
  }

  /** @param {unknown} error */
  fail(error) {
    this.broken ??= error;
    this.wake();
  }

  /** @type {(name: string, error: unknown) => void} */
  reportError(name, error) {
    if (breaksHarness(error)) this.fail(error);
    else this.report(name, { type: error });
  }

  /**
   * Makes a callin, and gives its reply.
   * @type {(kind: any, method: string, args: string[]) => string}
   */
  call(kind, method, args) {
    const outer = this.notes;
    const keys = (this.notes = /** @type {Record<string, unknown>} */ ({}));
    try {
      const result = kind.prototype[method].apply(this.harness, args);
      if (result instanceof Promise) {
        result.then(
          (value) => this.report(`${callinName(method)}_done`, { result: value }),
          (error) => this.reportError(`${callinName(method)}_failed`, error),
        );
      } else if (kind.observed?.includes(method)) keys["@result"] = result;
      else if (result !== undefined) keys.result = result;
      return `ok${pairs(keys)}`;
    } catch (error) {
      if (breaksHarness(error)) throw error;
      return `err ${encode(explain(error))}`;
    } finally {
      this.notes = outer;
    }
  }

  /** @param {() => string} call */
  withInline(call) {
    const inside = (this.inline = /** @type {{line: string}[]} */ ([]));
    let reply = call();
    this.inline = undefined;
    let size = Buffer.byteLength(reply);
    for (const callback of reply.startsWith("ok") ? inside : []) {
      const word = ` @inline=${escape(callback.line)}`;
      if ((size += Buffer.byteLength(word)) > MOST_REPLY_BYTES) break;
      reply += word;
      callback.line += " @inline=1";
    }
    return reply;
  }
}

/** @type {(handle: any, method: string) => string} */
function address(handle, method) {
  const found = { address: "", port: 0 };
  handle[method](found);
  return `${found.address.replace("::ffff:", "")} ${found.port}`;
}

/**
 * Node's pool of threads, which works on files, compression and hashes. Each step ends only when
 * all of them sleep, so that such work always gets as far as it can. Only Linux's /proc tells that.
 */
class WorkerPool {
  /** @type {number[]} */ files = []; // the threads' status
  buffer = Buffer.alloc(64);
  pause = new Int32Array(new SharedArrayBuffer(4));
  isUsed = false;

  constructor() {
    const folder = "/proc/self/task";
    if (!fs.existsSync(folder)) return;
    const others = new Set(fs.readdirSync(folder));
    fs.access(folder, () => {}); // The first request starts all the threads.
    const tasks = fs.readdirSync(folder).filter((task) => !others.has(task));
    this.files = tasks.map((task) => fs.openSync(`${folder}/${task}/stat`, "r"));
  }

  /** @param {number} file */
  isBusy(file) {
    try {
      const size = fs.readSync(file, this.buffer, 0, this.buffer.length, 0);
      return /\) [RD] /.test(this.buffer.toString("latin1", 0, size));
    } catch {
      return false; // The thread has ended.
    }
  }

  settle() {
    const end = performance.now() + BUSY_MS;
    while (this.isUsed && this.files.some((file) => this.isBusy(file))) {
      Atomics.wait(this.pause, 0, 0, 0.05);
      if (performance.now() > end) {
        console.error("callstar: a thread stays busy, so steps no longer wait for other threads");
        this.files = [];
      }
    }
  }
}

/**
 * Follows what the event loop does. To learn whether anything can still come, it makes just those
 * timers and handles keep the loop alive that can bring something, and sees whether Node would
 * exit. That way libuv also accounts for requests and for work in its threads.
 */
class Loop {
  /** @type {Map<any, string>} */ resources = new Map(); // timers and handles, with their types
  /** @type {WeakMap<object, RunState | undefined>} */ owners = new WeakMap();
  /** @type {RunState | undefined} */ calling;
  /** @type {any[]} */ flipped = [];
  /** @type {{busy: () => void, between: () => void} | undefined} */ waiter;
  depth = 0;
  pool = new WorkerPool();

  constructor() {
    const hook = hooks.createHook({
      init: (_id, type, _trigger, resource) => {
        this.owners.set(resource, this.owner());
        this.pool.isUsed ||= Boolean(this.owner()) && POOL_WORK.test(type);
        if ("hasRef" in resource) this.resources.set(resource, type);
      },
      before: () => {
        this.depth++;
        this.restore();
        this.waiter?.busy();
      },
      after: () => {
        this.depth = Math.max(0, this.depth - 1);
        if (!this.depth) this.pool.settle();
        if (!this.depth) this.waiter?.between();
      },
    });
    hook.enable();
  }

  /** The run that started the code which is running now. */
  owner() {
    return this.calling ?? this.owners.get(hooks.executionAsyncResource());
  }

  /**
   * @template T
   * @param {RunState} run
   * @param {() => T} work
   */
  within(run, work) {
    this.calling = run;
    try {
      return work();
    } finally {
      this.calling = undefined;
      this.pool.settle();
    }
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

  /** @param {number} far the time, by the timers' own clock, from which they do not count */
  keepOnlySources(far) {
    this.prune();
    const written = new Map();
    /** @type {(handle: any, first: string, second: string) => string} */
    const ends = (handle, first, second) => `${address(handle, first)} ${address(handle, second)}`;
    for (const [handle, type] of this.resources) {
      if (type !== "TCPWRAP") continue;
      written.set(ends(handle, "getsockname", "getpeername"), handle.bytesWritten);
    }
    for (const [each, type] of this.resources) {
      const silent =
        type === "SIGNALWRAP" ||
        (type === "Timeout" && each._idleStart + each._idleTimeout > far) ||
        (type === "TCPSERVERWRAP" && /^(127\.0\.0\.1|::1) /.test(address(each, "getsockname"))) ||
        (type === "TCPWRAP" &&
          written.get(ends(each, "getpeername", "getsockname")) === each.bytesRead);
      if (silent === each.hasRef()) this.flipped.push(Loop.flip(each));
    }
  }

  restore() {
    if (this.flipped.length) this.flipped.splice(0).forEach(Loop.flip);
  }

  /** @param {any} resource */
  static flip(resource) {
    if (resource.hasRef()) resource.unref();
    else resource.ref();
    return resource;
  }
}

/** The milliseconds of sleep and of work so far, without the wait for a processor. */
function clock() {
  const { user, system } = process.cpuUsage();
  return performance.eventLoopUtilization().idle + (user + system) / 1000;
}

/** Turns the loop until the tick, promise or event that brings a callback has returned. */
class Wait {
  /** @type {NodeJS.Immediate | undefined} */ immediate;
  /** @type {any} */ timer;
  start = clock();
  realStart = performance.now();
  events = 0;
  finish = () => {};

  /**
   * @param {Loop} loop
   * @param {RunState} run
   * @param {number} timeout
   */
  constructor(loop, run, timeout) {
    this.loop = loop;
    this.run = run;
    this.timeout = timeout;
  }

  spent() {
    // The clock also counts the work of other threads, and so can be ahead of real time.
    return Math.min(clock() - this.start, performance.now() - this.realStart);
  }

  /** @param {() => void} resume */
  begin(resume) {
    const { loop, run } = this;
    const finish = (this.finish = () => {
      if (loop.waiter !== this) return;
      loop.waiter = undefined;
      loop.restore();
      clearTimeout(this.timer);
      process.off("beforeExit", finish);
      run.wake = () => {};
      resume();
    });
    loop.waiter = this;
    // The tick is for a callback that comes where between() is not called, as a rejection does.
    run.wake = () => process.nextTick(finish);
    process.on("beforeExit", finish);
    this.busy();
  }

  between() {
    if (this.run.callbacks.length || this.run.broken) this.finish();
  }

  busy() {
    this.events++;
    this.immediate ??= setImmediate(() => this.look());
  }

  /** Comes after each turn in which something ran. It counts as one event itself. */
  look() {
    // The last look is not cancelled: after an uncaught exception, clearImmediate() can hang Node.
    if (this.loop.waiter !== this) return;
    const resting = this.events === 1 && this.timer;
    const left = this.timeout - this.spent();
    // What was due in time is still handled, but a loop that never rests is left.
    if (left <= (resting ? 0 : -100)) return this.finish();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {}, Math.min(Math.max(left, 1), 2 ** 30)).unref();
    this.loop.resources.delete(this.timer);
    this.events = 0;
    this.immediate = resting ? undefined : setImmediate(() => this.look());
    if (resting) this.loop.keepOnlySources(this.timer._idleStart + FAR_TIMEOUTS * this.timeout);
  }
}

/**
 * Turns the loop until the promise has settled. It goes on from a turn of its own, so that every
 * run begins with no tick or promise half done.
 * @param {unknown} promise
 * @param {string} what
 * @returns {Steps<any>}
 */
function* settled(promise, what) {
  let outcome = () => {
    throw new HarnessError(`${what} waits for something that can never come`);
  };
  yield (resume) => {
    const go = () => {
      if (!process.listeners("beforeExit").includes(go)) return;
      process.off("beforeExit", go);
      setImmediate(resume);
    };
    process.on("beforeExit", go);
    Promise.resolve(promise)
      .then(
        (value) => (outcome = () => /** @type {never} */ (value)),
        (error) =>
          (outcome = () => {
            throw error;
          }),
      )
      .then(go);
  };
  return outcome();
}

/**
 * The public methods in the order of the source, each with its variants.
 * @param {any} kind
 */
function findCallins(kind) {
  /** @type {Map<string, string[]>} */
  const callins = new Map();
  const variants = new Map(Object.entries(kind.variants ?? {}));
  for (let base = kind; base.prototype; base = Object.getPrototypeOf(base)) {
    for (const [name, field] of Object.entries(Object.getOwnPropertyDescriptors(base.prototype))) {
      if (typeof field.value === "function" && !/^(_.*|constructor|setup|teardown)$/.test(name)) {
        callins.set(name, Array.from(variants.get(name) ?? [], String));
      }
    }
  }
  for (const name of [...variants.keys(), ...(kind.observed ?? [])]) {
    if (!callins.has(name)) {
      throw new HarnessError(`\`variants\` or \`observed\` names ${name}, which is no callin`);
    }
  }
  if (!callins.size) throw new HarnessError("the class has no callin; give it a public method");
  return callins;
}

/**
 * Only require() looks among the shared packages, so what is imported goes beside the harness.
 * @param {any} error
 * @param {string} shared
 */
function installAdvice(error, shared) {
  const name = /'((@[^/']+\/)?[^./'][^/']*)[^']*'/.exec(error.message.split("\n")[0])?.[1];
  if (!name || /^[^']*'[./]/.test(error.message)) return "";
  const listed = fs.existsSync("package.json") && fs.readFileSync("package.json", "utf8");
  const version = listed && JSON.parse(listed).dependencies?.[name];
  const folder = error.code === "MODULE_NOT_FOUND" ? shared : process.cwd();
  const words = [folder, version ? `${name}@${version}` : name].map((word) =>
    /^[\w@/.+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
  );
  return `; install it with: npm install --prefix ${words.join(" ")}`;
}

class Agent {
  /** @type {any} */ kind;
  /** @type {RunState | undefined} */ run;
  /** @type {Map<string, [string, string[]]>} */ steps = new Map();
  // The number of the callin that is running, or 0. The watchdog reads it.
  running = new Int32Array(new SharedArrayBuffer(4));
  callins = 0;

  /**
   * @param {string} file
   * @param {string} shared
   */
  constructor(file, shared) {
    this.file = file;
    this.shared = shared;
    new threads.Worker(__filename, { workerData: this.running, execArgv: [] }).unref();
    this.loop = new Loop();
    process.on("uncaughtException", (error) => this.uncaught(error, this.loop.owner()));
    process.on("unhandledRejection", (error, promise) =>
      this.uncaught(error, this.loop.owners.get(promise)),
    );
  }

  /** @type {(error: unknown, owner: RunState | undefined) => void} */
  uncaught(error, owner) {
    const run = owner ?? this.run;
    if (!run?.ended) console.error(error);
    run?.reportError("uncaughtException", error);
  }

  /** @returns {Steps<void>} */
  *serve() {
    for (const line of readLines()) {
      const [command, timeout, ...steps] = line.split(" ");
      try {
        if (command === "hello") yield* this.greet();
        else if (command === "reset" && this.steps.size) yield* this.reset();
        else if (command === "do" && this.run) yield* this.perform(this.run, +timeout, steps);
        else if (command === "bye") break;
        else if (command) throw new HarnessError(`unexpected command ${command}`);
      } catch (error) {
        this.fail(error);
      }
    }
    yield* this.endRun();
    process.exit(0);
  }

  /** @param {any} error */
  fail(error) {
    let text = explain(error).split("\n")[0];
    if (isMissingModule(error)) {
      text += installAdvice(error, this.shared);
    } else if (!(error instanceof HarnessError)) {
      let stack = String(error?.stack ?? "");
      if (error instanceof SyntaxError && !stack.includes(path.basename(this.file))) {
        // Node keeps the place of a module's syntax error to itself.
        const { spawnSync } = require("node:child_process");
        stack = String(spawnSync(process.execPath, ["--check", this.file]).stderr) || stack;
      }
      const lines = stack.split("\n").filter((line) => !/node:|callstar\.cjs/.test(line));
      console.error(lines.join("\n"));
      const place = /^\d+/.exec(stack.split(`${path.basename(this.file)}:`)[1] ?? "");
      if (place) text = `${this.file}:${place[0]}: ${text}`;
    }
    send(`fail ${escape(text.slice(0, 2000))}`);
  }

  /** @returns {Steps<void>} */
  *greet() {
    send("hello 1");
    const kind = (yield* settled(import(pathToFileURL(this.file).href), this.file)).default;
    if (!kind?.prototype) {
      throw new HarnessError(
        `${this.file} has to export a class, with \`module.exports =\` or \`export default\``,
      );
    }
    this.kind = kind;
    send(`system ${encode(`${kind.system ? `${kind.system}, on ` : ""}Node ${process.version}`)}`);
    for (const [method, variants] of findCallins(kind)) {
      const name = encode(callinName(method));
      send(["callin", name, ...variants.map(encode)].join(" "));
      if (!variants.length) this.steps.set(name, [method, []]);
      for (const each of variants) this.steps.set(`${name}/${encode(each)}`, [method, [each]]);
    }
    for (const callback of kind.callbacks ?? []) send(`callback ${encode(callback)}`);
    send("ready @inline=1 @reenter=1");
  }

  /** @returns {Steps<void>} */
  *endRun() {
    const { run, loop } = this;
    if (!run) return;
    run.ended = true;
    try {
      const result = loop.within(run, () => this.kind.prototype.teardown?.call(run.harness));
      yield* settled(result, "teardown()");
    } catch {
      // The object may be in any state, so that closing it may well throw.
    }
    loop.prune();
  }

  /** @returns {Steps<void>} */
  *reset() {
    yield* this.endRun();
    const run = (this.run = new RunState());
    const { setup } = this.kind.prototype;
    run.harness = this.loop.within(run, () => new this.kind(new Run(run)));
    if (setup) {
      const result = this.loop.within(run, () => setup.call(run.harness));
      yield* settled(result, "setup()");
    }
    send("ok");
  }

  /** @type {(run: RunState, timeout: number, steps: string[]) => Steps<void>} */
  *perform(run, timeout, steps) {
    for (const step of steps) {
      let reply = "ok";
      if (step === "wait") {
        reply = yield* this.wait(run, timeout);
      } else if (step.startsWith("@reenter/")) {
        const [, callback, ...callin] = step.split("/");
        run.armed = { callback, call: this.prepare(run, callin.join("/")) };
      } else {
        Atomics.store(this.running, 0, (this.callins = (this.callins % 2 ** 30) + 1));
        try {
          reply = this.loop.within(run, () => run.withInline(this.prepare(run, step)));
        } finally {
          Atomics.store(this.running, 0, 0);
        }
      }
      send(reply);
      if (reply.startsWith("err")) return;
    }
  }

  /** @type {(run: RunState, step: string) => () => string} */
  prepare(run, step) {
    const found = this.steps.get(step);
    if (!found) throw new HarnessError(`there is no callin ${step}`);
    return () => run.call(this.kind, ...found);
  }

  /** @type {(run: RunState, timeout: number) => Steps<string>} */
  *wait(run, timeout) {
    const wait = new Wait(this.loop, run, timeout);
    if (!run.callbacks.length && !run.broken) yield (resume) => wait.begin(resume);
    if (run.broken) throw run.broken;
    const callback = run.callbacks.shift();
    if (!callback) return "quiet";
    return `callback ${callback.line} @ms=${Math.floor(Math.min(wait.spent(), timeout))}`;
  }
}

/**
 * Stops the main thread for a moment, and sends its stack if it is still in the same callin.
 * @type {(running: Int32Array, callin: number) => void}
 */
function sendStack(running, callin) {
  const session = new (require("node:inspector").Session)();
  const files = new Map();
  session.connectToMainThread();
  session.on("Debugger.scriptParsed", ({ params }) => files.set(params.scriptId, params.url));
  session.once("Debugger.paused", ({ params }) => {
    let text = "";
    for (const { functionName, location } of params.callFrames) {
      const file = path.basename(files.get(location.scriptId) ?? "");
      if (file === path.basename(__filename)) break;
      const frame = `${functionName}(${file}:${location.lineNumber + 1})`;
      const longer = text + escape(text ? `\n${frame}` : frame);
      if (Buffer.byteLength(longer) > MOST_STACK_BYTES) break;
      text = longer;
    }
    if (Atomics.load(running, 0) === callin) send(`log @stack=${text}`);
    session.disconnect();
  });
  session.post("Debugger.enable");
  session.post("Debugger.pause");
}

/**
 * Runs in a thread of its own, and tells where a callin stands once it has run for a second.
 * @param {Int32Array} running
 */
function watchCallins(running) {
  let last = 0;
  let looks = 0;
  setInterval(() => {
    const callin = Atomics.load(running, 0);
    looks = callin && callin === last ? looks + 1 : 0;
    last = callin;
    if (looks === 4 && process.features.inspector) sendStack(running, callin);
  }, 250);
}

module.exports = { Run };

if (!threads.isMainThread) {
  watchCallins(threads.workerData);
} else if (parseInt(process.versions.node) < 18) {
  console.error("`link node` needs Node 18 or later; put a newer one on PATH");
  process.exitCode = 1;
} else {
  const steps = new Agent(process.argv[2], process.argv[3]).serve();
  const resume = () => void steps.next().value?.(resume);
  resume();
}
