// The words and lines of the link; see callstar-protocol(5).
"use strict";

const { readSync, writeSync } = require("node:fs");
const { StringDecoder } = require("node:string_decoder");
const { isNativeError } = require("node:util").types;

const [COMMANDS, REPLIES] = [3, 4]; // The link's descriptors, which nothing printed can reach.
const MOST_CHARACTERS = 500;
const MOST_HELD_BYTES = 1 << 18;
const MOST_BYTES_OF_CHARACTER = 3;
// The counters that the main thread shares with the watchdog.
const [LOCK, HELD, SENT, LINES, IN_HARNESS] = [0, 1, 2, 3, 4];
const COUNTER_BYTES = 5 * Int32Array.BYTES_PER_ELEMENT;

function* readLines() {
  const buffer = Buffer.alloc(65536);
  const decoder = new StringDecoder();
  for (let rest = "", size; (size = readSync(COMMANDS, buffer, 0, buffer.length, null)) > 0; ) {
    const lines = (rest + decoder.write(buffer.subarray(0, size))).split(/\r?\n/);
    rest = lines.pop() ?? "";
    yield* lines;
  }
}

/** @type {(bytes: Buffer, from?: number, to?: number) => void} */
function write(bytes, from = 0, to = bytes.length) {
  while (from < to) from += writeSync(REPLIES, bytes, from, to - from);
}

/**
 * Holds lines back until flush(), so that a whole run costs one write. They are in shared memory,
 * so that the watchdog can send them when the main thread is stuck.
 */
class Replies {
  constructor(memory = new SharedArrayBuffer(COUNTER_BYTES + MOST_HELD_BYTES)) {
    this.memory = memory;
    this.counters = new Int32Array(memory, 0, COUNTER_BYTES / Int32Array.BYTES_PER_ELEMENT);
    this.bytes = Buffer.from(memory, COUNTER_BYTES);
  }

  /** @param {string} line */
  add(line) {
    const { counters, bytes } = this;
    Atomics.add(counters, LINES, 1);
    if (counters[HELD] + (line.length + 1) * MOST_BYTES_OF_CHARACTER > bytes.length) {
      this.flush();
      write(Buffer.from(`${line}\n`));
    } else {
      Atomics.add(counters, HELD, bytes.write(`${line}\n`, counters[HELD]));
    }
  }

  flush() {
    if (!this.counters[HELD]) return;
    this.lock();
    write(this.bytes, this.counters[SENT], this.counters[HELD]);
    this.counters[SENT] = this.counters[HELD] = 0;
    this.unlock();
  }

  /**
   * For the watchdog: sends what is held and then its own line, unless the step has ended.
   * @type {(step: number, line?: string) => void}
   */
  interject(step, line) {
    this.lock();
    const held = Atomics.load(this.counters, HELD);
    if (this.step === step) {
      write(this.bytes, this.counters[SENT], held);
      this.counters[SENT] = held;
      if (line) write(Buffer.from(`${line}\n`));
    }
    this.unlock();
  }

  /** Differs from one step to the next, since each step adds a reply. */
  get step() {
    return Atomics.load(this.counters, LINES);
  }

  /** Whether the main thread is in a callin or a teardown. */
  get isInHarness() {
    return Atomics.load(this.counters, IN_HARNESS) === 1;
  }

  set isInHarness(isIn) {
    Atomics.store(this.counters, IN_HARNESS, Number(isIn));
  }

  lock() {
    while (Atomics.compareExchange(this.counters, LOCK, 0, 1)) {
      Atomics.wait(this.counters, LOCK, 1, 1);
    }
  }

  unlock() {
    Atomics.store(this.counters, LOCK, 0);
  }
}

const SPECIAL = /[^!-~\x80-\uffff]|[%/=]/g;

/** @param {string} text */
const escape = (text) => text.replace(SPECIAL, encodeURIComponent);

/**
 * Also true of an error from another context of node:vm.
 * @type {(value: unknown) => boolean}
 */
const isError = (value) => value instanceof Error || isNativeError(value);

/**
 * A value as a word. An error's code or an object's class stands in for it.
 * @param {any} value
 */
function encode(value) {
  try {
    if (Object(value) === value && isError(value)) value = value.code ?? value.name;
    if (Object(value) === value) value = value.constructor?.name || "Object";
    return escape(String(value).slice(0, MOST_CHARACTERS));
  } catch {
    return "Object"; // A proxy or a getter has thrown, which the class must not get to see.
  }
}

/** @param {object} keys */
function pairs(keys) {
  let text = "";
  for (const [key, value] of Object.entries(keys)) text += ` ${encode(key)}=${encode(value)}`;
  return text;
}

module.exports = { Replies, encode, escape, isError, pairs, readLines };
