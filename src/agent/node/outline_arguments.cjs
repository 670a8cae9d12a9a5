// Sample arguments for the calls in an outline. They are source text for the harness.
"use strict";

const MANY_KEYS = 5; // that make a constructor's parameter an object of options
const PORT = "this._server.address().port";
const URL = `\`http://127.0.0.1:\${${PORT}}/\``;
const STREAM = 'new (require("node:stream").PassThrough)()';
/** @type {[RegExp, string][]} A pattern for a parameter's name in lower case, and its value. */
const SAMPLES = [
  [/^(e|er|err|error|reason)$/, 'new Error("on purpose")'],
  [/(url|uri|address)$/, URL],
  [/host(name)?$/, '"127.0.0.1"'],
  [/(^|[^sux])port$/, PORT],
  [/(dir|directory|folder)$/, "this._folder"],
  [/(path|paths|file|filename)$/, "this._file"],
  [/^(input|stream)$/, "this._input"],
  [/^(output|dest|destination)$/, `${STREAM}.resume()`],
  [/(timeout|delay|interval|duration|wait|msecs|millis)$|^ms$/, "50"],
  [/^(n|max|count|size|length|limit|code|concurrency)$/, "1"],
  [/^algorithm$/, '"sha256"'],
  [/^(enc|encoding)$/, '"utf8"'],
  [/^(offset|index|position|min)$/, "0"],
  [/^(chunk|data|d|line|text|buffer|msg|message)$/, '"item\\n"'],
  [/^(items|values|iterable|list)$/, '["item"]'],
];
const FUNCTION =
  /^(cb|done|next|on[A-Z].*)$|([cC]allback|[lL]istener|[hH]andler|[oO]bserver\w*|Function)$/;
const WORK = /^(fn|func|function_?|task|job|work|worker|action|process|create|destroy)$|Fn$/;
const REGISTERS = /^((un)?subscribe|then|on|once|off|(add|remove)(?=[A-Z]))(\w*)$/;
const SELDOM_GIVEN = /^(start|stop|end|close|destroy|abort|cancel|read|reset|clear|remove.*s)$/;
const OPTIONS = /^(\w*options?|opts?|config|settings|params|init)$/i;
const ADDRESS = /(url|uri|address|host|hostname|^port|Port)$/;

// Which options to give, beside functions in all but the first. An address is never left out, since
// its default would not be ours.
const OPTION_SETS = [
  /^(port|host|url)$/,
  /^(port|host|url|input|output|stream|min|max|filename|file)$/,
  /^(port|host|url|input|output|stream|min|max|filename|file)$|(timeout|delay|interval)$/i,
];

/** @typedef {{text: string, callbacks: string[], round: number}} Call The likeliest has round 0. */

/**
 * The parameters and the body of a function, or of a class's constructor.
 * @param {Function} code
 * @returns {{list: string, body: string}}
 */
function definition(code) {
  let source = Function.prototype.toString.call(code).replace(/\/\*.*?\*\/|\s\/\/[^\n]*/gs, "");
  const parent = Object.getPrototypeOf(code);
  const start = source.search(/^class\b/.test(source) ? /\bconstructor\s*\(/ : /\(/);
  if (start < 0) return parent.prototype ? definition(parent) : { list: "", body: "" };
  source = source.slice(source.indexOf("(", start));
  const list = balanced(source, "(", ")");
  const rest = source.slice(list.length);
  return { list: list.slice(1, -1), body: balanced(rest, "{", "}") };
}

/**
 * The text up to where its first bracket is closed.
 * @type {(text: string, open: string, close: string) => string}
 */
function balanced(text, open, close) {
  for (let i = 0, depth = 0; i < text.length; i++) {
    if (text[i] === open) depth++;
    if (text[i] === close && --depth === 0) return text.slice(0, i + 1);
  }
  return text;
}

/** @param {Function} code */
function parameters(code) {
  let { list } = definition(code);
  for (let before; before !== list;) {
    before = list;
    list = list.replace(/\{[^{}]*\}/g, "options").replace(/\([^()]*\)|\[[^[\]]*\]/g, "");
  }
  return list
    .split(",")
    .map((each) => /[\w$]+/.exec(each)?.[0] ?? "")
    .filter(Boolean);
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
    this.serves = /^(listen|bind)|Server$/.test(method || code.name);
  }

  /** @param {string} name */
  isFunction(name) {
    const word = name.replaceAll("$", "\\$");
    const called = `(?<![\\w.])${word}(\\.call|\\.apply)?\\(|validateFunction\\(${word}\\b`;
    const checked = `typeof [\\w.]*\\b${word} !==? .function`;
    return (
      FUNCTION.test(name) ||
      WORK.test(name) ||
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
    return OPTIONS.test(name) || (!this.method && this.keysOf(name).length >= MANY_KEYS);
  }

  /** @param {string} name */
  isUrl(name) {
    return this.definition.body.includes(`URL(${name})`);
  }

  /** @type {(name: string, alone: boolean) => string} */
  listener(name, alone) {
    if (alone && /^on[A-Z]/.test(this.method)) name = this.method;
    const registers = REGISTERS.test(this.method) && !/^on[A-Z]/.test(name);
    const own = name === "cb" ? "callback" : name === "args" ? "work" : name.replace(/_$/, "");
    // What adds a listener and what removes it have to agree on its name.
    const adder = this.method.replace(/^un/, "").replace(/^(off|(add|remove)Listener)$/, "on");
    const shared = adder.replace(/^remove/, "add");
    this.callbacks.push(registers ? `${shared}_${alone ? "callback" : own}` : own);
    const maker = !FUNCTION.test(name) && !registers ? "this._work" : "this._run.listener";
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
    if (this.serves && /^port/.test(name)) return "0";
    if (this.isUrl(name)) return URL;
    if (/^addr/.test(name) && names.includes("port")) return '"127.0.0.1"';
    const plain = name.toLowerCase().replace(/_$/, "");
    return SAMPLES.find(([pattern]) => pattern.test(plain))?.[1];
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
  const names = parameters(code);
  // The forms of these are too many for named parameters, and the default is every interface.
  if (/^(listen|bind|connect)$/.test(method) && /^(args|port_?|)$/.test(names[0] ?? "")) {
    const opens = /port/i.test(String(code));
    const text = `${method === "connect" ? PORT : 0}, "127.0.0.1"`;
    if (opens || method !== "connect") return [{ text, callbacks: [], round: 0 }];
  }
  const isNeeded = (/** @type {string} */ name) =>
    ADDRESS.test(name) || WORK.test(name) || new Values(code, method).isUrl(name);
  const least = names.map(isNeeded).lastIndexOf(true) + 1;
  const listening = names.findIndex((name) => FUNCTION.test(name)) + 1;
  const hasDefault = /^\s*\{\s*if \(\w+ === (void 0|undefined)\)/.test(definition(code).body);
  const fewest =
    !method || hasDefault || SELDOM_GIVEN.test(method) ? [0, 1] : [Math.min(code.length, 1), 0, 1];
  const counts = [
    ...fewest,
    code.length,
    ...(method ? [] : [listening, Math.min(names.length, 3)]),
  ];
  /** @type {Map<string, Call>} */ const found = new Map();
  // The last round takes a first parameter of which nothing is known for a function.
  for (const [round, wanted] of [...OPTION_SETS, OPTION_SETS[0]].entries()) {
    for (const count of counts.map((n) => Math.max(n, least))) {
      const values = new Values(code, method);
      const given = names.slice(0, count);
      const guess = (/** @type {string} */ name) =>
        round === OPTION_SETS.length && count === 1 ? values.listener(name, true) : '"item"';
      const texts = given.map((name) =>
        values.isOptions(name)
          ? values.options(name, wanted)
          : (values.known(name, given) ?? guess(name)),
      );
      const text = texts.join(", ");
      if (!found.has(text)) found.set(text, { text, callbacks: values.callbacks, round });
    }
  }
  return [...found.values()];
}

module.exports = { FUNCTION, STREAM, calls, parameters };
