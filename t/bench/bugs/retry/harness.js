const retry = require("retry");

module.exports = class {
  static observed = ["retry"];

  constructor(run) {
    this.operation = retry.operation({ retries: 2 });
    this.work = run.listener("attempted");
  }

  attempt() { this.operation.attempt(this.work); }
  retry() { return this.operation.retry(new Error("The attempt failed.")); }
  stop() { this.operation.stop(); }
  reset() { this.operation.reset(); }
};
