// Node's pool of threads, which works on files, compression and hashes. Each step ends only when
// all of them sleep, so that such work always gets as far as it can. Only Linux's /proc tells that.
"use strict";

const { access, existsSync, openSync, readSync, readdirSync } = require("node:fs");
const { now } = require("./real.cjs");

const TASKS = "/proc/self/task";
const BUSY_MS = 10_000; // A thread that works for so long without a pause is taken never to stop.
const PAUSE_MS = 0.05; // About what a thread needs to wake, do a little and sleep again.
// The types of asynchronous resources that give work to the pool.
const POOL_WORK = /^(FS|FILEHANDLE|DIRHANDLE|ZLIB|GETADDRINFO|GETNAMEINFO)|REQUEST$/;

class ThreadPool {
  /** @type {number[]} */ files = []; // the threads' status
  buffer = Buffer.alloc(64);
  pause = new Int32Array(new SharedArrayBuffer(4));
  isUsed = false;

  constructor() {
    if (!existsSync(TASKS)) return;
    const others = new Set(readdirSync(TASKS));
    access(TASKS, () => {}); // The first request starts all the threads.
    const tasks = readdirSync(TASKS).filter((task) => !others.has(task));
    this.files = tasks.map((task) => openSync(`${TASKS}/${task}/stat`, "r"));
  }

  /** @param {string} type of a resource that a run has made */
  notice(type) {
    this.isUsed ||= POOL_WORK.test(type);
  }

  /** @param {number} file */
  isBusy(file) {
    try {
      const size = readSync(file, this.buffer, 0, this.buffer.length, 0);
      return /\) [RD] /.test(this.buffer.toString("latin1", 0, size));
    } catch {
      return false; // The thread has ended.
    }
  }

  settle() {
    if (!this.isUsed) return;
    const end = now() + BUSY_MS;
    while (this.files.some((file) => this.isBusy(file))) {
      Atomics.wait(this.pause, 0, 0, PAUSE_MS);
      if (now() > end) {
        console.error("callstar: a thread stays busy, so steps no longer wait for other threads");
        this.files = [];
      }
    }
  }
}

module.exports = { ThreadPool };
