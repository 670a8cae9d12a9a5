// Finds the callins of a harness's class.
"use strict";

const { HarnessError } = require("./errors.cjs");
const { encode } = require("./wire.cjs");

/**
 * A callin with its variant.
 * @typedef {{name: string, method: string, args: string[], isObserved: boolean}} Step
 */

/**
 * The class and those that it extends.
 * @param {any} kind
 * @returns {any[]}
 */
const lineage = (kind) => (kind.prototype ? [kind, ...lineage(Object.getPrototypeOf(kind))] : []);

/**
 * The public names that stand before `=` at the start of a statement or a field, and never in
 * `this.NAME =`. What the constructor assigns, such as a function under study, is no callin.
 * @param {any} kind
 */
function possibleFields(kind) {
  const source = lineage(kind).join("\n");
  /** @param {RegExp} pattern */
  const names = (pattern) => Array.from(source.matchAll(pattern), (match) => match[1]);
  const assigned = names(/this\.([\p{L}\d_$]+)\s*=(?!=)/gu);
  const declared = names(/[;{}/\n]\s*["']?([\p{L}$][\p{L}\d_$]*)["']?\s*=(?![=>])/gu);
  return declared.filter((name) => !assigned.includes(name));
}

/** The methods of a harness, which include fields that hold a function: `start = () => {}`. */
class Methods {
  /** @type {Set<string>} */ fields = new Set();

  /** @param {any} kind */
  constructor(kind) {
    this.kind = kind;
    this.possibleFields = possibleFields(kind);
  }

  /** @param {any} harness an instance, since only that has the fields */
  findFields(harness) {
    for (const name of this.possibleFields) {
      const value = Object.getOwnPropertyDescriptor(harness, name)?.value;
      if (typeof value === "function") this.fields.add(name);
    }
  }

  /** @type {(harness: any, name: string) => Function | undefined} */
  find(harness, name) {
    return (this.fields.has(name) ? harness : this.kind.prototype)[name];
  }

  /** The names of the public ones, in the order of the source, with the fields last. */
  callins() {
    const members = lineage(this.kind).flatMap((each) =>
      Object.entries(Object.getOwnPropertyDescriptors(each.prototype)),
    );
    const methods = members.filter(([, { value }]) => typeof value === "function");
    const names = new Set([...methods.map(([name]) => name), ...this.fields]);
    return [...names].filter((name) => !/^(_.*|constructor|setup|teardown)$/.test(name));
  }
}

/**
 * The greeting's lines for the callins, and each step under the word that callstar sends.
 * @param {Methods} methods
 */
function findSteps(methods) {
  const variants = new Map(Object.entries(methods.kind.variants ?? {}));
  const observed = methods.kind.observed ?? [];
  const callins = methods.callins();
  for (const name of [...variants.keys(), ...observed]) {
    if (!callins.includes(name)) {
      throw new HarnessError(`\`variants\` or \`observed\` names ${name}, which is no callin`);
    }
  }
  if (!callins.length) throw new HarnessError("the class has no callin; give it a public method");
  /** @type {Map<string, Step>} */ const steps = new Map();
  const lines = callins.map((method) => {
    const name = method.replace(/_$/, "");
    const step = { name, method, args: [], isObserved: observed.includes(method) };
    const choices = Array.from(variants.get(method) ?? [], String);
    if (!choices.length) steps.set(encode(name), step);
    for (const each of choices) {
      steps.set(`${encode(name)}/${encode(each)}`, { ...step, args: [each] });
    }
    return ["callin", ...[name, ...choices].map(encode)].join(" ");
  });
  return { lines, steps };
}

module.exports = { Methods, findSteps };
