// Node's own clock and timers, taken before the virtual clock or a harness can replace them.
"use strict";

const { performance } = require("node:perf_hooks");
const { clearTimeout, setImmediate, setTimeout } = require("node:timers");

const { cpuUsage, nextTick } = process;
const { nodeTiming } = performance;

module.exports = {
  clearTimeout,
  nextTick,
  setImmediate,
  setTimeout,
  now: performance.now.bind(performance),
  idleMs: () => nodeTiming.idleTime,
  workedMs() {
    const { user, system } = cpuUsage();
    return (user + system) / 1000;
  },
};
