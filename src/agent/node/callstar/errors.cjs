// Tells an error that is the class's answer from one that says nothing about the class.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const { encode, isError } = require("./wire.cjs");

/** The harness is at fault, so the run says nothing about the class. */
class HarnessError extends Error {}

/** @param {any} error */
const isMissingModule = (error) => /^(ERR_)?MODULE_NOT_FOUND$/.test(error?.code);

/** @param {unknown} error */
const breaksHarness = (error) =>
  error instanceof HarnessError || error instanceof ReferenceError || isMissingModule(error);

/** @param {any} error */
function explain(error) {
  if (error instanceof HarnessError) return error.message;
  return isError(error) ? `${error.name}: ${error.message}` : `threw ${encode(error)}`;
}

/**
 * The kind of what was thrown, which must not vary from run to run as a text may.
 * @param {any} error
 */
function exceptionName(error) {
  if (Object(error) !== error) return typeof error;
  // Many subclasses of Error leave the name as it is.
  if (isError(error) && error.name !== "Error") return error.name;
  return error.constructor?.name || "Object";
}

/**
 * Only require() looks among the shared packages, so what is imported goes beside the harness.
 * @param {any} error
 * @param {string} shared
 */
function installAdvice(error, shared) {
  const name = /'((@[^/']+\/)?[^./'][^/']*)[^']*'/.exec(error.message.split("\n")[0])?.[1];
  if (!name || /^[^']*'[./]/.test(error.message)) return "";
  const listed = fs.existsSync("package.json") && fs.readFileSync("package.json", "utf8");
  const version = listed && JSON.parse(listed).dependencies?.[name];
  const folder = error.code === "MODULE_NOT_FOUND" ? shared : process.cwd();
  const words = [folder, version ? `${name}@${version}` : name].map((word) =>
    /^[\w@/.+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
  );
  return `; install it with: npm install --prefix ${words.join(" ")}`;
}

/**
 * The text of a `fail`, with the cure or the line of the harness. It prints the stack.
 * @type {(error: any, harness: string, shared: string) => string}
 */
function describeFailure(error, harness, shared) {
  const text = explain(error).split("\n")[0];
  if (isMissingModule(error)) return text + installAdvice(error, shared);
  if (error instanceof HarnessError) return text;
  let stack = String(error?.stack ?? "");
  if (error instanceof SyntaxError && !stack.includes(path.basename(harness))) {
    // Node keeps the place of a module's syntax error to itself.
    const { spawnSync } = require("node:child_process");
    stack = String(spawnSync(process.execPath, ["--check", harness]).stderr) || stack;
  }
  const theirs = stack.split("\n").filter((l) => !l.includes("node:") && !l.includes(__dirname));
  console.error(theirs.join("\n"));
  const place = /^\d+/.exec(stack.split(`${path.basename(harness)}:`)[1] ?? "");
  return place ? `${harness}:${place[0]}: ${text}` : text;
}

module.exports = { HarnessError, breaksHarness, describeFailure, exceptionName, explain };
