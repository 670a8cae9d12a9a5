// Prints the outline of a harness for a class of Node; src/scaffold/outline.h has the format.
// usage: outline.cjs MODULE.CLASS EXPRESSION FOLDER
// The expression gives an object, and may be empty. A module's path is seen from the folder.
"use strict";

const { EventEmitter } = require("node:events");
const fs = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");

const { FUNCTION, STREAM, calls, parameters } = require("./outline_arguments.cjs");

const MOST_STUB_CHARACTERS = 400;
const MOST_WAYS = 8;
const MOST_MEMBERS = 100;
const MOST_EVENTS = 10;
const ENDINGS = ["destroy", "terminate", "close", "stop", "shutdown", "dispose", "cancel", "clear"];
const UNIMPLEMENTED = /throw[^;]*(not.implemented|abstract|must (be )?(implement|overrid))/i;

/** There is no harness for the class. */
class Problem extends Error {}

/** @type {string[]} */ const records = [];
/** @type {[string, string][]} */ const setup = [];
/** @type {[string, string][]} */ const callins = [];
/** @type {Map<string, number>} */ const overloads = new Map();

/** @type {(conditions: string, ...texts: string[]) => void} */
function lines(conditions, ...texts) {
  records.push(...texts.map((text) => `line\t${conditions}\t${text}`));
}

/** @type {(method: string, role: string, code: string, callbacks?: string[]) => void} */
function candidate(method, role, code, callbacks = []) {
  if (/^(wait|setup|teardown)$/.test(method)) method += "Call";
  const number = (overloads.get(method) ?? 0) + 1;
  overloads.set(method, number);
  const name = number === 1 ? method : `${method}_${number}`;
  const shown = code.replace(/^this\._subject(\.| = )/, "");
  records.push(["candidate", name, method, role, callbacks.join(" "), shown].join("\t"));
  if (role === "way" || callbacks.length) setup.push([`setup=${name}`, `    ${code};`]);
  callins.push([`callin=${name}`, `  ${name}() { ${role === "way" ? "" : "return "}${code}; }`]);
}

/**
 * Whether events can be watched. A class that has an emit() of its own making is studied instead.
 * @param {any} object
 */
function isEmitter(object) {
  const own = object && Object.hasOwn(object, "emit") && !(object instanceof EventEmitter);
  return Boolean(object?.emit ?? object?.dispatchEvent) && !own;
}

/**
 * What the class and its ancestors define, nearest first. The agent watches events itself.
 * @param {any} kind
 */
function members(kind) {
  /** @type {object[]} */ const chain = [];
  for (let each = kind.prototype; each; each = Object.getPrototypeOf(each)) chain.push(each);
  const emitter = chain.filter((each) => "emit" in each || "dispatchEvent" in each).pop();
  const root = emitter && isEmitter(kind.prototype) ? emitter : Object.prototype;
  /** @type {Map<string, PropertyDescriptor>} */ const found = new Map();
  for (const each of chain) {
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(each))) {
      if (!found.has(name) && !(name in root)) found.set(name, member);
    }
  }
  return found;
}

/**
 * The fixtures do not exist yet, so stand-ins take their place.
 * @type {(expression: string) => any}
 */
function evaluate(expression) {
  const run = { listener: () => () => {}, report() {}, watch: (/** @type {any} */ it) => it };
  const here = createRequire(path.join(process.cwd(), "harness.cjs"));
  return new Function("require", "run", `return ${expression}`)(here, run);
}

/**
 * The class of what an expression gives, for a module that exports only a factory.
 * @type {(expression: string, name: string) => any}
 */
function classOf(expression, name) {
  try {
    const object = evaluate(expression);
    // An object that has its methods itself stands for its own prototype.
    const isPlain = [Object, Function].includes(object.constructor);
    return isPlain ? Object.assign(function () {}, { prototype: object }) : object.constructor;
  } catch (error) {
    throw new Problem(`--from gives no ${name}: ${String(error).split("\n")[0]}`);
  }
}

/**
 * Imports the class. Gives it, its name in the harness, and the functions beside it that make one.
 * @type {(name: string, folder: string, expression: string) => [any, string, [string, Function][]]}
 */
function load(name, folder, expression) {
  const cut = name.lastIndexOf(".");
  const [module, wanted] = [name.slice(0, Math.max(cut, 0)), name.slice(cut + 1)];
  const global = /^(globalThis)?$/.test(module) && /** @type {any} */ (globalThis)[wanted];
  if (global?.prototype) return [global, wanted, []];
  const local = /^\.\.?\//.test(module);
  let exported;
  try {
    exported = createRequire(path.join(local ? folder : process.cwd(), "harness.cjs"))(module);
  } catch (error) {
    const why = String(error).split("\n")[0];
    const cure = "write MODULE.CLASS, and install its package";
    throw new Problem(`there is no class ${name}: ${cure}\n${why}`);
  }
  const places = {
    [`.${wanted}`]: exported?.[wanted],
    ".default": exported?.default,
    "": exported,
  };
  const [place, kind] =
    Object.entries(places).find(
      ([key, each]) =>
        each?.prototype && (key === `.${wanted}` || [each.name, "default"].includes(wanted)),
    ) ?? [];
  if (!kind && expression) return [classOf(expression, wanted), wanted, []];
  if (!kind) {
    const cure = "if a function gives its objects, call that in --from";
    throw new Problem(`the module ${module} exports no class ${wanted}; ${cure}`);
  }
  const simple = wanted === "default" ? kind.name || "Subject" : wanted;
  const beside = `require("node:path").resolve(__dirname, @HERE@, "${module}")`;
  const from = `require(${local ? beside : `"${module}"`})`;
  lines(`used=${simple}`, `const ${simple} = ${from}${place};`);
  const factory = Object.keys(exported).filter((key) => key === `create${simple}`);
  return [kind, simple, factory.map((key) => [`${from}.${key}`, exported[key]])];
}

/**
 * The least subclass, if the class leaves methods to one. Each reports its call, and if it is given
 * a function to say that it is done, calls that in the next turn.
 * @type {(all: Map<string, PropertyDescriptor>, simple: string) => string[]}
 */
function addSubclass(all, simple) {
  const methods = [...all].filter(([, member]) => typeof member.value === "function");
  const short = methods.filter(([, { value }]) => String(value).length < MOST_STUB_CHARACTERS);
  const open = short.filter(([, { value }]) => UNIMPLEMENTED.test(value));
  if (open.length && open.length === methods.length) {
    throw new Problem(
      `${simple} has no behaviour of its own: say how to get an object, with --from EXPRESSION`,
    );
  }
  if (!open.length) return [];
  lines("", "    const run = this._run;", `    this._Subclass = class extends ${simple} {`);
  for (const [name, { value }] of open) {
    const names = parameters(value);
    const done = FUNCTION.test(names.at(-1) ?? "") ? ` setImmediate(${names.at(-1)});` : "";
    lines("", `      ${name}(${names.join(", ")}) { run.report("${name}");${done} }`);
  }
  lines("", "    };");
  return open.map(([name]) => name);
}

/** @type {(name: string, member: PropertyDescriptor) => void} */
function addMember(name, member) {
  const target = `this._subject.${name}`;
  // A property that is empty, or holds a function that does nothing, is there for a listener.
  const isSlot =
    member.enumerable &&
    /^function noop ?\(\) ?\{\s*\}$/.test(typeof member.value === "function" ? member.value : "");
  if (isSlot || (/^on[a-zA-Z]/.test(name) && (member.set || member.value === null))) {
    return candidate(name, "listener", `${target} = this._run.listener("${name}")`, [name]);
  }
  if (member.get || typeof member.value === "boolean") candidate(name, "getter", target);
  if (typeof member.value !== "function") return;
  for (const { text, callbacks } of calls(member.value, name)) {
    const plain = /^(is|has)[A-Z]/.test(name) && !text ? "getter" : "action";
    const role = /^(get|set)[A-Z]/.test(name) ? "accessor" : plain;
    const taken = /^on[A-Z]/.test(name) ? "listener" : "function";
    candidate(name, callbacks.length ? taken : role, `${target}(${text})`, callbacks);
  }
}

/** @param {any} kind */
const sourceOf = (kind) => [kind, ...Array.from(members(kind).values(), (m) => m.value)].join();

/**
 * An emitter of the class's own making cannot be watched, so its events are read from its source.
 * @type {(kind: any) => void}
 */
function addNamedEvents(kind) {
  const sent = /\b_?(?:emit|trigger|fire|dispatch|notify|execute)\w*\(\s*["'](\w+)["']/g;
  const events = new Set(Array.from(sourceOf(kind).matchAll(sent), (each) => each[1]));
  for (const event of [...events].slice(0, MOST_EVENTS)) {
    const code = `this._subject.on("${event}", this._run.listener("${event}"))`;
    candidate(`on_${event}`, "listener", code, [event]);
  }
}

/**
 * What only an object shows, if one can be had without fixtures.
 * @type {(kind: any, expression: string) => any}
 */
function plainObject(kind, expression) {
  try {
    if (expression) return Object(evaluate(expression));
    return calls(kind, "")[0].text ? {} : new kind();
  } catch {
    return {};
  }
}

/**
 * Those of the class and of the object, and the properties for listeners that its source reads.
 * @type {(kind: any, object: any) => [string, PropertyDescriptor][]}
 */
function publicMembers(kind, object) {
  const read = Array.from(sourceOf(kind).matchAll(/\bthis\.(on[A-Za-z]+)\b/g), (each) => each[1]);
  /** @type {[string, PropertyDescriptor][]} */
  const slots = read.filter((each) => !(each in kind.prototype)).map((n) => [n, { value: null }]);
  const own = Object.entries(Object.getOwnPropertyDescriptors(object));
  const all = new Map([...slots, ...own, ...members(kind)]);
  return [...all].filter(([each]) => /^[a-z](\w*[^\W_])?$/.test(each));
}

/** @type {(object: any, name: string) => boolean} */
function holdsEmitter(object, name) {
  try {
    return typeof object[name] === "object" && isEmitter(object[name]);
  } catch {
    return false;
  }
}

/**
 * `parts` are the properties that hold an emitter.
 * @type {(kind: any, makers: [string, Function][], expression: string, parts: string[]) => void}
 */
function addWays(kind, makers, expression, parts) {
  const made = makers.flatMap(([maker, code]) =>
    calls(code, "").map((call) => ({ ...call, text: `${maker}(${call.text})` })),
  );
  /** @type {(call: (typeof made)[0]) => number} */
  const rank = (call) => 2 * call.round + Number(!call.callbacks.length);
  made.sort((a, b) => rank(a) - rank(b));
  const own = expression.replace(/(?<![\w.])run\./g, "this._run.");
  (expression ? [own] : made.slice(0, MOST_WAYS).map(({ text }) => text)).forEach((way, i) => {
    const watched = isEmitter(kind.prototype) ? `this._run.watch(${way})` : way;
    const more = parts.map((part) => `; this._run.watch(this._subject.${part})`).join("");
    candidate(`make${i + 1}`, "way", `this._subject = ${watched}${more}`);
  });
}

/**
 * A class that watches a file or a stream needs somebody to change that, and a server a client.
 * @param {Map<string, PropertyDescriptor>} all
 */
function addSurroundings(all) {
  const calling = callins.map(([, text]) => text).join();
  if (calling.includes("this._file")) {
    candidate("changeFile", "action", 'require("node:fs").appendFileSync(this._file, "new\\n")');
  }
  if (calling.includes("this._input")) {
    candidate("writeInput", "action", 'this._input.write("item\\n")');
    candidate("endInput", "action", "this._input.end()");
  }
  if (all.has("listen") && all.has("address")) {
    const address = '{ host: "127.0.0.1", port: this._subject.address().port, agent: false }';
    const request = `require("node:http").get(${address}).on("error", () => {})`;
    candidate("sendRequest", "action", `this._clients.push(${request})`);
  }
}

function addFixtures() {
  lines("used=this._input", `    this._input = ${STREAM}.on("error", () => {});`);
  lines("used=this._clients", "    this._clients = [];");
  lines("used=this._folder", '    this._folder = require("node:fs").mkdtempSync("scratch-");');
  lines(
    "used=this._file",
    '    this._file = this._folder + "/data";',
    '    require("node:fs").writeFileSync(this._file, "text\\n");',
  );
  lines(
    "used=this._server",
    '    this._server = require("node:http").createServer((request, reply) => reply.end("text"));',
    '    await new Promise((done) => this._server.listen(0, "127.0.0.1", done));',
  );
}

/** @param {Map<string, PropertyDescriptor>} all */
function addTeardown(all) {
  lines(
    "used=this._work",
    "",
    "  // Work that says in the next turn that it is done, by its promise or its last argument.",
    "  _work(name) {",
    "    return (...args) => {",
    "      this._run.report(name);",
    '      if (typeof args.at(-1) === "function") setImmediate(args.at(-1));',
    '      return new Promise((done) => setImmediate(done, "item"));',
    "    };",
    "  }",
  );
  lines("", "", "  teardown() {");
  lines("used=this._clients", "    this._clients.forEach((client) => client.destroy());");
  lines("used=this._server", "    this._server.close().closeAllConnections();");
  lines("used=this._folder", '    require("node:fs").rmSync(this._folder, { recursive: true });');
  const ending = ENDINGS.find((each) => all.get(each)?.value);
  lines("", ...(ending ? [`    this._subject.${ending}();`] : []), "  }", "};");
}

/** @type {(name: string, expression: string, folder: string) => void} */
function write(name, expression, folder) {
  const [kind, simple, factories] = load(name, folder, expression);
  const all = members(kind);
  lines("", "", "module.exports = class {", `  static system = "${name}";`, "");
  lines("", "  constructor(run) { this._run = run; }", "", "  async setup() {");
  addFixtures();
  const open = expression ? [] : addSubclass(all, simple);
  const maker = `new ${open.length ? "this._Subclass" : simple}`;
  const object = plainObject(kind, expression);
  const offered = publicMembers(kind, object).filter(([each]) => !open.includes(each));
  const parts = offered.map(([each]) => each).filter((each) => holdsEmitter(object, each));
  const makers = open.length ? [] : factories;
  addWays(kind, [[maker, kind], ...makers], expression, isEmitter(kind.prototype) ? [] : parts);
  offered.slice(0, MOST_MEMBERS).forEach(([each, member]) => addMember(each, member));
  offered
    .slice(MOST_MEMBERS)
    .forEach(([each]) => records.push(`skip\t${each}\tis one of too many`));
  addSurroundings(all);
  if (!isEmitter(kind.prototype) && offered.some(([each]) => each === "on")) addNamedEvents(kind);
  setup.forEach(([conditions, text]) => lines(conditions, text));
  lines("", "  }", "");
  callins.forEach(([conditions, text]) => lines(conditions, text));
  addTeardown(all);
}

try {
  write(process.argv[2], process.argv[3], process.argv[4]);
} catch (error) {
  if (!(error instanceof Problem)) throw error;
  records.splice(0, Infinity, ...error.message.split("\n").map((line) => `problem\t${line}`));
}
// What the module has printed may lack its line break.
fs.writeFileSync(1, `\n${records.join("\n")}\n`);
process.exit(0);
