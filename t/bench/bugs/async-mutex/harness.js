const { Mutex } = require("async-mutex");

module.exports = class {
  static observed = ["isLocked"];

  mutex = new Mutex();

  acquire() { return this.mutex.acquire(); }
  release() { this.mutex.release(); }
  runExclusive() { return this.mutex.runExclusive(() => new Promise(setImmediate)); }
  isLocked() { return this.mutex.isLocked(); }
};
