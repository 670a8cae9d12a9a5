const { Readable } = require("node:stream");

module.exports = class {
  static system = "stream.Readable";

  /** @param {import("callstar").Run} run */
  constructor(run) {
    this.stream = run.watch(new Readable({ read() {} }), "on_");
  }

  push() { this.stream.push("x"); }
  pushEnd() { this.stream.push(null); }
  resume() { this.stream.resume(); }
  pause() { this.stream.pause(); }
  destroy() { this.stream.destroy(); }
};
