const fastq = require("fastq");

module.exports = class {
  constructor(run) {
    this.queue = fastq.promise(() => new Promise(setImmediate), 1);
    this.queue.drain = run.listener("drain");
    this.queue.empty = run.listener("empty");
    this.queue.saturated = run.listener("saturated");
  }

  push() { return this.queue.push("task"); }
  drained() { return this.queue.drained(); }
  pause() { this.queue.pause(); }
  resume() { this.queue.resume(); }
  kill() { this.queue.kill(); }
};
