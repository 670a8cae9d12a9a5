// An example: put your own class in the place of this stream. callstar-node(3) has the rest.
const { PassThrough } = require("node:stream");

module.exports = class {
  /**
   * Each run gets a fresh object, and each of its events is a callback.
   * @param {import("callstar").Run} run
   */
  constructor(run) {
    this.stream = run.watch(new PassThrough());
  }

  // Each public method is a callin. One that throws was not allowed.
  end() { this.stream.end(); }
  destroy() { this.stream.destroy(); }
};
