const { Writable } = require("node:stream");

module.exports = class {
  static system = "stream.Writable";

  /** @param {import("callstar").Run} run */
  constructor(run) {
    // One byte fills the buffer, and each write takes a turn of the event loop.
    this.stream = run.watch(
      new Writable({ highWaterMark: 1, write: (_chunk, _encoding, done) => setImmediate(done) }),
    );
  }

  write() { this.stream.write("x"); }
  cork() { this.stream.cork(); }
  uncork() { this.stream.uncork(); }
  end() { this.stream.end(); }
  destroy() { this.stream.destroy(); }
};
