// Answers callstar's commands; see callstar-protocol(5).
//
// The protocol is one generator, which reads the link with blocking calls. So neither the event
// loop, nor a tick, nor a promise can run until it yields, and it does so only in a wait, in
// `elapse` and in a reset.
"use strict";

const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { Worker } = require("node:worker_threads");
const { Driver } = require("./driver.cjs");
const { HarnessError, describeFailure } = require("./errors.cjs");
const { Methods, findSteps } = require("./loader.cjs");
const { Replies, encode, escape, readLines } = require("./wire.cjs");

/** @import { Step } from "./loader.cjs" */
/** @import { RunState } from "./run.cjs" */
/** @import { Steps } from "./wait.cjs" */

const MOST_FAILURE_CHARACTERS = 2000; // callstar shows no more.

class Agent {
  /** @type {Map<string, Step>} */ steps = new Map();
  replies = new Replies();
  flushesEachReply = true; // in a run that began with `reset`

  /**
   * @param {string} file
   * @param {string} shared
   */
  constructor(file, shared) {
    this.file = file;
    this.shared = shared;
    const watchdog = path.join(__dirname, "watchdog.cjs");
    new Worker(watchdog, { workerData: this.replies.memory, execArgv: [] }).unref();
    this.driver = new Driver(this.replies, process.env.CALLSTAR_CLOCK);
    delete process.env.CALLSTAR_CLOCK;
    process.argv.splice(1, Infinity, file);
  }

  /** @returns {Steps<void>} */
  *serve() {
    const { driver, replies } = this;
    for (const line of readLines()) {
      const [command, timeout, ...steps] = line.split(" ");
      if (command === "bye") break;
      try {
        const resets = (command === "run" || command === "reset") && this.steps.size;
        if (resets) {
          this.flushesEachReply = command === "reset";
          yield* driver.reset();
          replies.add("ok");
        }
        if ((resets || command === "do") && driver.run) {
          yield* this.perform(driver.run, Number(timeout), steps);
        } else if (command === "hello") yield* this.greet();
        else if (command) throw new HarnessError(`unexpected command ${command}`);
      } catch (error) {
        const text = describeFailure(error, this.file, this.shared);
        replies.isInHarness = false;
        replies.add(`fail ${escape(text.slice(0, MOST_FAILURE_CHARACTERS))}`);
      }
      replies.flush();
    }
    yield* driver.endRun();
    process.exit(0);
  }

  /** @returns {Steps<void>} */
  *greet() {
    const { driver, replies, file } = this;
    replies.add("hello 1");
    replies.flush();
    const kind = (yield* driver.settled(import(pathToFileURL(file).href), file)).default;
    if (!kind?.prototype) {
      throw new HarnessError(
        `${file} has to export a class, with \`module.exports =\` or \`export default\``,
      );
    }
    driver.methods = new Methods(kind);
    if (driver.methods.possibleFields.length) yield* driver.reset(true);
    const { lines, steps } = findSteps(driver.methods);
    if (driver.virtual) {
      if ([...steps.values()].some((step) => step.name === "elapse")) {
        throw new HarnessError("`clock virtual` adds the callin elapse; rename the harness's");
      }
      lines.push("callin elapse");
    }
    this.steps = steps;
    const named = kind.system ? `${kind.system}, on ` : "";
    replies.add(`system ${encode(`${named}Node ${process.version}`)}`);
    for (const line of lines) replies.add(line);
    for (const callback of kind.callbacks ?? []) replies.add(`callback ${encode(callback)}`);
    replies.add(`ready @inline=1 @reenter=1 @order=1 @run=1${driver.clockKey}`);
  }

  /** @type {(run: RunState, timeout: number, words: string[]) => Steps<void>} */
  *perform(run, timeout, words) {
    const { driver, replies } = this;
    const { virtual } = driver;
    for (const word of words) {
      const step = this.steps.get(word);
      let reply = "ok";
      if (virtual) virtual.readings = 0;
      if (word === "wait") reply = yield* driver.wait(run, timeout);
      else if (step) reply = driver.callin(run, step);
      else if (word === "elapse" && virtual) reply = yield* driver.elapse(run, virtual);
      else if (word.startsWith("@reenter/")) {
        const [, callback, ...callin] = word.split("/");
        driver.arm(run, callback, this.steps.get(callin.join("/")));
      } else throw new HarnessError(`there is no callin ${word}`);
      replies.add(reply);
      if (this.flushesEachReply) replies.flush();
      if (reply.startsWith("err")) return;
    }
  }
}

/** @type {(file: string, shared: string) => void} */
function main(file, shared) {
  const steps = new Agent(file, shared).serve();
  const resume = () => void steps.next().value?.(resume);
  resume();
}

module.exports = { main };
