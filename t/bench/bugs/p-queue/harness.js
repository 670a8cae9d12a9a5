const Queue = require("p-queue");

const job = () => new Promise(setImmediate);

module.exports = class {
  queue = new Queue({ concurrency: 1 });

  add() { return this.queue.add(job); }
  onEmpty() { return this.queue.onEmpty(); }
  onIdle() { return this.queue.onIdle(); }
  pause() { this.queue.pause(); }
  start() { this.queue.start(); }
  clear() { this.queue.clear(); }
};
