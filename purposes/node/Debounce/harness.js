const debounce = require("lodash.debounce");

module.exports = class {
  static system = `lodash.debounce ${require("lodash.debounce/package.json").version}`;
  static callbacks = ["invoked"];

  /** @param {import("callstar").Run} run */
  constructor(run) {
    this.debounced = debounce(run.listener("invoked"), 60_000);
  }

  call() { this.debounced(); }
  flush() { this.debounced.flush(); }
  cancel() { this.debounced.cancel(); }
};
