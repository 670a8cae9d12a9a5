// The callbacks of one run that no wait has reported yet, in the order in which they came.
"use strict";

const { HarnessError, breaksHarness } = require("./errors.cjs");
const { encode, escape, pairs } = require("./wire.cjs");

const MOST_CALLBACKS = 100_000; // A class that calls back without end must not fill the memory.
const MOST_REPLY_BYTES = 60_000; // The protocol's limit for a line, less room for an error's text.

/**
 * @typedef {object} Callback
 * @property {string} line
 * @property {string} listed " @before=1" or " @inline=1", once a callin's reply has listed it
 */

class Callbacks {
  /** @type {Callback[]} */ waiting = [];
  /** @type {Callback[] | undefined} */ inline; // collects them while a callin runs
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
    if (this.waiting.length >= MOST_CALLBACKS) {
      return this.fail(new HarnessError(`too many callbacks are waiting, such as ${name}`));
    }
    const word = encode(name);
    const callback = { line: word + pairs(keys), listed: "" };
    this.waiting.push(callback);
    this.inline?.push(callback);
    if (this.armed?.callback === word) {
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

  /** @type {(name: string, error: unknown) => void} */
  reportError(name, error) {
    if (breaksHarness(error)) this.fail(error);
    else this.report(name, { type: error });
  }

  /** @param {unknown} error */
  fail(error) {
    this.broken ??= error;
    this.wake();
  }

  /** Those that have happened, and that no reply has listed. */
  unlisted() {
    return this.waiting.filter((callback) => !callback.listed);
  }
}

/**
 * Adds the callbacks that fit to a callin's reply.
 * @type {(reply: string, key: string, callbacks: Callback[]) => string}
 */
function listInReply(reply, key, callbacks) {
  let size = callbacks.length && Buffer.byteLength(reply);
  for (const callback of callbacks) {
    const word = ` ${key}=${escape(callback.line)}`;
    if ((size += Buffer.byteLength(word)) > MOST_REPLY_BYTES) break;
    reply += word;
    callback.listed = ` ${key}=1`;
  }
  return reply;
}

module.exports = { Callbacks, listInReply };
