// Sample arguments for the calls in an inventory. They are source text for the harness.
"use strict";

const fs = require("node:fs");

/** @type {(name: string, separator: string) => string[][]} */
function readTable(name, separator) {
  const lines = fs.readFileSync(require.resolve(`./${name}`), "utf8").split("\n");
  return lines.filter((line) => /^[^#]/.test(line)).map((line) => line.split(separator));
}

const WORDS = readTable("words.txt", " ");
const SAMPLES = readTable("samples.tsv", "\t").filter(([language]) => language === "node");
const ITEM = '"item"'; // for a parameter of which nothing is known
const MANY_KEYS = 5; // that make a constructor's parameter an object of options
const REGISTERS = /^((un)?subscribe|then|on|once|off|(add|remove)(?=\w*(Listener|Observer)))/;
const NO_CODE = /\/\*.*?\*\/|\/\/[^\n]*|(["'`])(\\.|(?!\1).)*\1/gs; // comments and strings

/** @type {(list: string) => string[]} */
const listed = (list) => WORDS.flatMap(([name, ...words]) => (name === list ? words : []));

/** @type {(name: string) => string[]} */
const wordsOf = (name) =>
  Array.from(name.matchAll(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g), ([word]) => word.toLowerCase());

/** @type {(name: string, ...lists: string[]) => boolean} */
const endsIn = (name, ...lists) => lists.flatMap(listed).includes(wordsOf(name).at(-1) ?? "");

/** @type {(name: string) => boolean} */
const isListener = (name) => /^on[A-Z]/.test(name) || endsIn(name, "listener");

/** @type {(name: string, method: string) => string | undefined} */
function findSample(name, method) {
  for (const word of wordsOf(name).reverse()) {
    for (const [, lists, value] of SAMPLES) {
      const [own, ofMethod] = lists.split(" ").map(listed);
      const fits = !ofMethod || wordsOf(method).some((each) => ofMethod.includes(each));
      if (own.includes(word) && fits) return value;
    }
  }
}

// Which options to give, beside functions in all but the first. An address is never left out, since
// its default would not be ours.
const OPTION_SETS = [
  /^(port|host|url)$/,
  /^(port|host|url|input|output|stream|min|max|filename|file)$/,
  /^(port|host|url|input|output|stream|min|max|filename|file)$|(timeout|delay|interval)$/i,
];

/**
 * The likeliest call has round 0. A guess passes a function for a parameter that may take none.
 * @typedef {{text: string, callbacks: string[], round: number, isGuess?: boolean}} Call
 */

/**
 * The parameters of a function or of a class's constructor, as names and as text, and its body.
 * @param {Function} code
 * @returns {{names: string[], list: string, body: string}}
 */
function definition(code) {
  const source = Function.prototype.toString.call(code);
  const bare = source.replace(NO_CODE, (text) => " ".repeat(text.length));
  const arrow = /^(?:async )?([\w$]+)\s*=>/.exec(bare);
  if (arrow) return { names: [arrow[1]], list: arrow[1], body: source };
  const start = bare.search(/^class\b/.test(bare) ? /(?<=\bconstructor\s*)\(/ : /\(/);
  const parent = Object.getPrototypeOf(code);
  if (start < 0) return parent.prototype ? definition(parent) : { names: [], list: "", body: "" };
  const end = closing(bare, start);
  const list = bare.slice(start + 1, end);
  let flat = list;
  for (let before; before !== flat; ) {
    before = flat;
    flat = flat.replace(/\{[^{}]*\}/g, "options").replace(/\([^()]*\)|\[[^[\]]*\]/g, "");
  }
  const names = flat.split(",").flatMap((each) => /[\w$]+/.exec(each) ?? []);
  return { names, list, body: source.slice(end, closing(bare, bare.indexOf("{", end))) };
}

/**
 * Where the bracket at this place is closed.
 * @type {(text: string, start: number) => number}
 */
function closing(text, start) {
  for (let i = start, depth = 0; start >= 0 && i < text.length; i++) {
    if ("({".includes(text[i])) depth++;
    if (")}".includes(text[i]) && --depth === 0) return i;
  }
  return text.length;
}

/** Finds the values for one call of a function, and notes the callbacks that they bring. */
class Values {
  /** @type {string[]} */ callbacks = [];

  /**
   * @param {Function} code
   * @param {string} method empty for what makes an object
   */
  constructor(code, method) {
    this.method = method;
    this.source = method ? "" : String(code);
    this.definition = definition(code);
    this.owner = method || code.name;
  }

  /** @param {string} name */
  isFunction(name) {
    const word = name.replaceAll("$", "\\$");
    const called = `(?<![\\w.])${word}(\\.call|\\.apply)?\\(|validateFunction\\(${word}\\b`;
    const checked = `typeof [\\w.]*\\b${word} !==? .function`;
    return (
      isListener(name) ||
      endsIn(name, "work") ||
      /^(subscribe|then)$/.test(this.method) ||
      new RegExp(`${called}|${checked}`).test(this.definition.body)
    );
  }

  /**
   * The methods named on... that a class calls on what its constructor keeps under this name.
   * @param {string} name
   */
  listenerMethods(name) {
    const calls = new RegExp(`this\\.[_#]?${name.replace(/\W/g, "")}\\??\\.(on\\w\\w+)`, "g");
    const found = Array.from(this.source.matchAll(calls), (each) => each[1]);
    return [...new Set(found)].filter((each) => each !== "once");
  }

  /** @param {string} name */
  isOptions(name) {
    return endsIn(name, "options") || (!this.method && this.keysOf(name).length >= MANY_KEYS);
  }

  /** @param {string} name */
  isUrl(name) {
    return this.definition.body.includes(`URL(${name})`);
  }

  /** @type {(name: string, alone: boolean) => string} */
  listener(name, alone) {
    if (alone && /^on[A-Z]/.test(this.method)) name = this.method;
    const registers = REGISTERS.test(this.method) && !/^on[A-Z]/.test(name);
    const own = { cb: "callback", args: "work" }[name] ?? name.replace(/_$/, "");
    // What adds a listener and what removes it have to agree on its name.
    const adder = this.method.replace(/^un/, "").replace(/^(off|(add|remove)Listener)$/, "on");
    const shared = adder.replace(/^remove/, "add");
    this.callbacks.push(registers ? `${shared}_${alone ? "callback" : own}` : own);
    const maker = !isListener(name) && !registers ? "this._work" : "this._run.listener";
    return `${maker}("${this.callbacks.at(-1)}")`;
  }

  /**
   * Undefined if the name says nothing.
   * @type {(name: string, names: string[]) => string | undefined}
   */
  known(name, names) {
    const methods = this.listenerMethods(name);
    if (methods.length) {
      this.callbacks.push(...methods);
      return `{ ${methods.map((each) => `${each}: this._run.listener("${each}")`).join(", ")} }`;
    }
    if (this.isFunction(name)) {
      return this.listener(name, names.filter((each) => this.isFunction(each)).length === 1);
    }
    if (this.isUrl(name)) return findSample("url", "");
    const isHost = endsIn(name, "address") && names.includes("port");
    return findSample(isHost ? "host" : name, this.owner);
  }

  /**
   * The keys that the source reads from a parameter.
   * @param {string} name
   */
  keysOf(name) {
    const { list, body } = this.definition;
    const word = name.replaceAll("$", "\\$");
    const read = body.matchAll(new RegExp(`(?<![\\w.])${word}\\??\\.(\\w+)`, "g"));
    const patterns = body.matchAll(new RegExp(`\\{([^{}]*)\\} ?= ?${word}\\b`, "g"));
    const unpacked = Array.from(patterns, (each) => each[1]);
    if (name === "options" && list.includes("{")) unpacked.push(list);
    const keys = unpacked.flatMap((each) => each.match(/(?<=(^|[{,])\s*)\w+/g) ?? []);
    return [...new Set([...Array.from(read, (each) => each[1]), ...keys])];
  }

  /** @type {(name: string, isWanted: RegExp) => string} */
  options(name, isWanted) {
    const wanted = this.keysOf(name).filter(
      (key) => isWanted.test(key) || (isWanted !== OPTION_SETS[0] && this.isFunction(key)),
    );
    const pairs = wanted.map((key) => [key, this.known(key, wanted)]).filter(([, value]) => value);
    return pairs.length ? `{ ${pairs.map((pair) => pair.join(": ")).join(", ")} }` : "{}";
  }
}

/**
 * The ways to call a function. JavaScript does not say which parameters are needed, so these are
 * none, the first, and all, but never fewer than it takes to give an address or the work.
 * @type {(code: Function, method: string) => Call[]}
 */
function calls(code, method) {
  const { names, body } = definition(code);
  // The forms of these are too many for named parameters, and the default is every interface.
  if (/^(listen|bind|connect)$/.test(method) && /^(args|port_?|)$/.test(names[0] ?? "")) {
    const opens = /port/i.test(String(code));
    const text = `${findSample("port", method)}, "127.0.0.1"`;
    if (opens || method !== "connect") return [{ text, callbacks: [], round: 0 }];
  }
  const isNeeded = (/** @type {string} */ name) =>
    endsIn(name, "url", "host", "port", "address", "work") || new Values(code, method).isUrl(name);
  const least = names.map(isNeeded).lastIndexOf(true) + 1;
  const listening = names.findIndex(isListener) + 1;
  const hasDefault = /^\s*\{\s*if \(\w+ === (void 0|undefined)\)/.test(body);
  const mayBeBare = !method || hasDefault || /^(start|end|abort|read|reset|clear)$/.test(method);
  const first = mayBeBare || listed("ending").includes(method) ? 0 : Math.min(code.length, 1);
  const counts = [first, 0, 1, code.length, listening, method ? 0 : Math.min(names.length, 3)];
  /** @type {Map<string, Call>} */ const found = new Map();
  // The last round takes a first parameter of which nothing is known for a function.
  for (const [round, wanted] of [...OPTION_SETS, OPTION_SETS[0]].entries()) {
    for (const count of counts.map((n) => Math.max(n, least))) {
      const values = new Values(code, method);
      const given = names.slice(0, count);
      const isGuess = round === OPTION_SETS.length && count === 1;
      const guess = (/** @type {string} */ name) => (isGuess ? values.listener(name, true) : ITEM);
      const texts = given.map((name) =>
        values.isOptions(name)
          ? values.options(name, wanted)
          : (values.known(name, given) ?? guess(name)),
      );
      const text = texts.join(", ");
      if (!found.has(text)) found.set(text, { text, callbacks: values.callbacks, round, isGuess });
    }
  }
  return [...found.values()];
}

module.exports = { ITEM, calls, definition, isListener, listed, wordsOf };
