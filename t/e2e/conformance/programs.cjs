// Small programs, each a callin. test_conformance.py compares their events with a plain run's.
/* global AbortSignal, BroadcastChannel, MessageChannel, clearInterval, queueMicrotask */
"use strict";

const { AsyncLocalStorage } = require("node:async_hooks");
const { execFile } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs/promises");
const http = require("node:http");
const { performance } = require("node:perf_hooks");
const { Readable } = require("node:stream");
const timers = require("node:timers/promises");
const { promisify } = require("node:util");
const vm = require("node:vm");
const { Worker } = require("node:worker_threads");
const zlib = require("node:zlib");

const TICK = 20;
const storage = new AsyncLocalStorage();

class Harness {
  constructor(run) {
    this.run = run;
    this.say = (name, keys) => run.report(name, keys);
  }

  field = () => this.say("called");

  async orderOfTasks() {
    await new Promise(setImmediate);
    setImmediate(this.say, "immediate");
    process.nextTick(this.say, "tick");
    queueMicrotask(() => this.say("microtask"));
    await timers.setImmediate();
    setTimeout(this.say, TICK, "timeout");
    await timers.setTimeout(TICK);
  }

  thenable() {
    return { then: (resolve) => setTimeout(resolve, TICK, 7) };
  }

  functionThatRejects() {
    return Object.assign(() => {}, { then: (_, reject) => reject(new RangeError()) });
  }

  promiseOfAnotherContext() {
    return vm.runInNewContext("Promise.reject(new TypeError())");
  }

  throws() {
    throw new RangeError();
  }

  async messagePort() {
    const { port1, port2 } = new MessageChannel();
    this.run.watch(port1, "", ["message", "close"]);
    port2.postMessage(1);
    await once(port1, "message");
    port2.close();
    await once(port1, "close");
  }

  async broadcastChannel() {
    const [from, to] = [new BroadcastChannel("test"), new BroadcastChannel("test")];
    this.run.watch(to, "", ["message"]);
    from.postMessage(1);
    await once(to, "message");
    for (const each of [from, to]) each.close();
  }

  emitterWithFewMethods() {
    const emitter = { emit: (name) => this.say(`heard_${name}`) };
    emitter.on = (name, listener) => {
      const { emit } = emitter;
      emitter.emit = () => (listener(), emit(name));
    };
    this.run.watch(emitter, "", ["error"]).emit("error");
  }

  async stream() {
    const stream = Readable.from(["a", "b"]).on("data", (value) => this.say("data", { value }));
    await once(stream, "close");
  }

  async generatorThatIsLeft() {
    const { say } = this;
    async function* items() {
      try {
        yield* [1, 2];
      } finally {
        await timers.setImmediate();
        say("closed");
      }
    }
    for await (const value of items()) return value;
  }

  async localStorage() {
    this.say("outside", { store: storage.getStore() });
    await storage.run("inside", async () => {
      await timers.setTimeout(TICK);
      this.say("inside", { store: storage.getStore() });
    });
  }

  async timerObjects() {
    clearTimeout(Number(setTimeout(this.say, TICK, "never")));
    const { say } = this;
    let count = 0;
    await new Promise((resolve) => {
      const interval = setInterval(function () {
        say("interval", { same: this === interval, referenced: this.hasRef() });
        if (++count === 2) resolve(clearInterval(interval));
      }, TICK);
    });
    await new Promise((resolve) => {
      const timer = setTimeout(() => (++count === 3 ? timer.refresh() : resolve()), TICK);
    });
    return count;
  }

  async promisedTimers() {
    let count = 0;
    for await (const value of timers.setInterval(TICK, "again")) {
      this.say(value);
      if (++count === 2) break;
    }
    this.say(await promisify(setTimeout)(TICK, "promisified"));
    this.say(await (await import("node:timers/promises")).setTimeout(TICK, "imported"));
    await timers.setTimeout(10 ** 6, 0, { signal: AbortSignal.timeout(TICK) });
  }

  async clocksAgree() {
    const hrtime = () => Number(process.hrtime.bigint() / 1_000_000n);
    const read = () => [Date.now(), Number(new Date()), performance.now(), hrtime()];
    const before = read();
    await timers.setTimeout(2 * TICK);
    return read().every((now, i) => now - before[i] > TICK);
  }

  valuesStayPlain() {
    class Day extends Date {}
    this.say("date", { is: new Day() instanceof Day, same: new Date().constructor === Date });
    this.say("date", { given: new Date(5).getTime(), called: typeof Date() });
    this.say("arguments", { count: process.argv.length });
  }

  async noExitMeanwhile() {
    process.once("beforeExit", () => this.say("exiting"));
    await timers.setTimeout(TICK);
  }

  async poolOfThreads() {
    return (await promisify(zlib.gzip)(await fs.readFile(__filename))).length > 0;
  }

  async httpServer() {
    const server = http.createServer((_, reply) => setTimeout(() => reply.end(), TICK));
    await once(server.listen(0, "127.0.0.1"), "listening");
    const request = http.get({ host: "127.0.0.1", port: server.address().port, agent: false });
    const [reply] = await once(request, "response");
    server.close();
    return reply.resume().statusCode;
  }

  async childProcess() {
    await promisify(execFile)("sh", ["-c", "exit 3"]);
  }

  async worker() {
    const source = "require('node:worker_threads').parentPort.postMessage('hello')";
    return (await once(new Worker(source, { eval: true }), "message"))[0];
  }

  async webAssembly() {
    await globalThis.WebAssembly.compile(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0));
  }
}

/** Prints events as the agent names them. It watches by listening, so it needs their names. */
const plainRun = {
  report(name, keys = {}) {
    console.log(name, ...Object.entries(keys).map(([key, value]) => `${key}=${value}`));
  },
  watch(emitter, _prefix, names) {
    const report = (name, arg0) => this.report(name, arg0 > 0 ? { arg0 } : {});
    const on = emitter.on ?? emitter.addEventListener;
    for (const name of names) on.call(emitter, name, (value) => report(name, value));
    return emitter;
  },
};

async function runPlainly() {
  const methods = Object.getOwnPropertyNames(Harness.prototype).slice(1);
  for (const name of [...methods, "field"]) {
    console.log("program", name);
    try {
      const promise = new Harness(plainRun)[name]();
      if (!promise) continue;
      await Promise.resolve(promise).then(
        (result) => plainRun.report(`${name}_done`, { result }),
        (error) => plainRun.report(`${name}_failed`, { type: error.code ?? error.name }),
      );
    } catch (error) {
      console.log("err", error.name);
    }
  }
  process.exit(0);
}

module.exports = Harness;
if (require.main === module) runPlainly();
