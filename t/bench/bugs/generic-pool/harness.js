const { createPool } = require("generic-pool");

module.exports = class {
  borrowed = [];

  constructor(run) {
    const later = (name) => () => new Promise(setImmediate).then(() => run.report(name));
    const factory = { create: () => later("created")().then(Object), destroy: later("destroyed") };
    this.pool = createPool(factory, { min: 1, max: 1 });
  }

  async acquire() { this.borrowed.push(await this.pool.acquire()); }
  release() { return this.pool.release(this.borrowed.pop()); }
  drain() { return this.pool.drain(); }
  clear() { return this.pool.clear(); }
};
