const { devNull } = require("node:os");
const SonicBoom = require("sonic-boom");

module.exports = class {
  constructor(run) {
    this.stream = run.watch(new SonicBoom(devNull));
  }

  teardown() { this.stream.destroy(); }

  write() { this.stream.write("line\n"); }
  flush() { this.stream.flush(); }
  reopen() { this.stream.reopen(); }
  end() { this.stream.end(); }
  destroy() { this.stream.destroy(); }
};
