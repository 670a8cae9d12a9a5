const CircuitBreaker = require("opossum");

async function action(outcome) {
  await new Promise(setImmediate);
  if (outcome === "bad") throw new Error("The action failed.");
}

module.exports = class {
  static variants = { fire: ["good", "bad"] };

  constructor(run) {
    // The statistics cover an hour, so that no failure is forgotten during a run.
    const options = { resetTimeout: 20, rollingCountTimeout: 60 * 60 * 1000 };
    this.circuit = run.watch(new CircuitBreaker(action, options), "on_");
  }

  teardown() { this.circuit.shutdown(); }

  fire(outcome) { return this.circuit.fire(outcome); }
  open() { this.circuit.open(); }
  close() { this.circuit.close(); }
  shutdown() { this.circuit.shutdown(); }
};
