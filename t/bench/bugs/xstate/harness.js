const { Machine, interpret } = require("xstate");

module.exports = class {
  constructor(run) {
    const states = {
      off: { entry: run.listener("enteredOff"), on: { TOGGLE: "on" } },
      on: { entry: run.listener("enteredOn"), on: { TOGGLE: "off" } },
    };
    this.service = interpret(Machine({ initial: "off", states }))
      .onTransition(run.listener("onTransition"))
      .onStop(run.listener("onStop"));
  }

  start() { this.service.start(); }
  send() { this.service.send("TOGGLE"); }
  stop() { this.service.stop(); }
};
