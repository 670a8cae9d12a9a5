// A thread that tells where a step stands once it has run for a second.
"use strict";

const path = require("node:path");
const { workerData } = require("node:worker_threads");
const { Replies, escape } = require("./wire.cjs");

const LOOKS_IN_A_SECOND = 4;
const MOST_STACK_BYTES = 900; // The protocol's limit.
const AGENT = require("node:url").pathToFileURL(__dirname).href;

const replies = new Replies(workerData);

/**
 * Stops the main thread for a moment, and sends its stack if it is still in the same step.
 * @param {number} step
 */
function sendStack(step) {
  const session = new (require("node:inspector").Session)();
  const files = new Map();
  session.connectToMainThread();
  session.on("Debugger.scriptParsed", ({ params }) => files.set(params.scriptId, params.url));
  session.once("Debugger.paused", ({ params }) => {
    let text = "";
    for (const { functionName, location } of params.callFrames) {
      const file = files.get(location.scriptId) ?? "";
      if (file.startsWith(`${AGENT}/`)) break;
      const frame = `${functionName}(${path.basename(file)}:${location.lineNumber + 1})`;
      const longer = text + escape(text ? `\n${frame}` : frame);
      if (Buffer.byteLength(longer) > MOST_STACK_BYTES) break;
      text = longer;
    }
    if (text) replies.interject(step, `log @stack=${text}`);
    session.disconnect();
  });
  session.post("Debugger.enable");
  session.post("Debugger.pause");
}

let [lastStep, wasInHarness, looks] = [0, false, 0];
setInterval(() => {
  const { step, isInHarness } = replies;
  looks = step === lastStep && isInHarness === wasInHarness ? looks + 1 : 0;
  [lastStep, wasInHarness] = [step, isInHarness];
  if (looks !== LOOKS_IN_A_SECOND) return;
  replies.interject(step);
  if (isInHarness && process.features.inspector) sendStack(step);
}, 1000 / LOOKS_IN_A_SECOND);
