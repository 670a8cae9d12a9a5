const debounce = require("debounce");

module.exports = class {
  static callbacks = ["fired"];

  constructor(run) {
    this.delayed = debounce(run.listener("fired"), 20);
  }

  teardown() { this.delayed.clear(); }

  call() { this.delayed("argument"); }
  flush() { this.delayed.flush(); }
  clear() { this.delayed.clear(); }
};
