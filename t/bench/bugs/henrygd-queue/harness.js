const { newQueue } = require("@henrygd/queue");

const job = () => new Promise(setImmediate);

module.exports = class {
  queue = newQueue(1);

  add() { return this.queue.add(job); }
  all() { return this.queue.all([job, job]); }
  done() { return this.queue.done(); }
  clear() { this.queue.clear(); }
};
