// Starts the agent for Node harnesses; see callstar-node(3).
// usage: callstar.cjs HARNESS SHARED-PACKAGES, with the link on descriptors 3 and 4
"use strict";

/** @typedef {import("./callstar/index").Run} Run */

if (parseInt(process.versions.node) < 18) {
  console.error("`link node` needs Node 18 or later; put a newer one on PATH");
  process.exitCode = 1;
} else {
  require("./callstar/agent.cjs").main(process.argv[2], process.argv[3]);
}
