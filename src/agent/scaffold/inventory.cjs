// Prints the inventory of a harness for a class of Node; src/scaffold/inventory.h has the format.
// usage: inventory.cjs MODULE.CLASS EXPRESSION FOLDER
// The expression gives an object, and may be empty. A module's path is seen from the folder.
"use strict";

const { EventEmitter } = require("node:events");
const fs = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");
const { pathToFileURL } = require("node:url");

const { ITEM, calls, definition, isListener, listed, wordsOf } = require("./arguments.cjs");

const MOST_STUB_CHARACTERS = 400; // a longer method does more than to say that it is missing
const MOST_WAYS = 8; // each is tried with the likely calls
const MOST_EVENTS = 10; // likewise
const UNIMPLEMENTED = /throw[^;]*(not.implemented|abstract|must (be )?(implement|overrid))/i;

const HELPERS = {
  _work: `
  // Work that says in the next turn that it is done, by its promise or its last argument.
  _work(name) {
    return (...args) => {
      this._run.report(name);
      if (typeof args.at(-1) === "function") setImmediate(args.at(-1));
      return new Promise((done) => setImmediate(done, "item"));
    };
  }`,
  _failing: `
  _failing(name) {
    return () => {
      this._run.report(name);
      throw new Error("on purpose");
    };
  }`,
  _keep: `
  // Keeps a result, or what it promises, as the argument of a later call.
  _keep(result) {
    if (result?.then) result.then((value) => { this._result = value; }, () => {});
    else this._result = result;
    return result;
  }`,
};

/** There is no harness for the class. */
class Problem extends Error {}

/** @type {string[]} */ const records = [];
/** @type {string[]} */ const imports = [];
/** @type {[string, string][]} */ const setup = [];
/** @type {[string, string][]} */ const callins = [];

/** @type {(conditions: string, ...texts: string[]) => void} */
function lines(conditions, ...texts) {
  records.push(...texts.map((text) => `line\t${conditions}\t${text}`));
}

/** @type {(method: string, facts: string, code: string, callbacks?: string[]) => void} */
function candidate(method, facts, code, callbacks = []) {
  if (/^(wait|setup|teardown)$/.test(method)) method += "Call";
  const id = `call${records.length}`;
  const shown = code.replace(/^this\._subject(\.| = )/, "");
  records.push(["candidate", id, method, facts, callbacks.join(" "), shown].join("\t"));
  setup.push([`setup=${id}`, `    ${code};`]);
  callins.push([`callin=${id}`, `  @NAME@() { ${facts === "way" ? "" : "return "}${code}; }`]);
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
 * What a module exports, and the harness's expression for that. Some ES modules cannot be required.
 * @type {(module: string, folder: string) => Promise<[any, string]>}
 */
async function loadModule(module, folder) {
  const local = /^\.\.?\//.test(module);
  const beside = `require("node:path").resolve(__dirname, @HERE@, "${module}")`;
  const here = createRequire(path.join(local ? folder : process.cwd(), "harness.cjs"));
  try {
    return [here(module), `require(${local ? beside : `"${module}"`})`];
  } catch (error) {
    // An import is resolved from the file that makes it.
    fs.writeFileSync("import.cjs", "module.exports = (name) => import(name);");
    const load = require(path.resolve("import.cjs"));
    const files = ["", ".js", ".mjs"].map((ending) => path.resolve(folder, module + ending));
    const file = files.find((each) => local && /\.m?js$/.test(each) && fs.existsSync(each));
    const exported = await load(file ? pathToFileURL(file).href : module).catch(() => {
      throw error;
    });
    const ending = file ? ["", ".js", ".mjs"][files.indexOf(file)] : "";
    const url = `require("node:url").pathToFileURL(${beside} + "${ending}")`;
    return [exported, `(await import(${file ? url : `"${module}"`}))`];
  }
}

/**
 * Imports the class. Gives it, its name in the harness, and the functions beside it that make one.
 * @type {(name: string, folder: string, expression: string) =>
 *   Promise<[any, string, [string, Function][]]>}
 */
async function load(name, folder, expression) {
  const cut = name.lastIndexOf(".");
  const [module, wanted] = [name.slice(0, Math.max(cut, 0)), name.slice(cut + 1)];
  const global = /^(globalThis)?$/.test(module) && /** @type {any} */ (globalThis)[wanted];
  if (global?.prototype) return [global, wanted, []];
  const [exported, from] = await loadModule(module, folder).catch((error) => {
    const cure = "write MODULE.CLASS, and install its package";
    throw new Problem(`there is no class ${name}: ${cure}\n${String(error).split("\n")[0]}`);
  });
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
  if (from.startsWith("require")) {
    lines(`used=${simple}`, `const ${simple} = ${from}${place};`);
  } else {
    lines("", `let ${simple};`);
    imports.push(`    ${simple} ??= ${from}${place};`);
  }
  const factory = !imports.length && exported[`create${simple}`];
  return [kind, simple, factory ? [[`${from}.create${simple}`, factory]] : []];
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
    const { names } = definition(value);
    const done = isListener(names.at(-1) ?? "") ? ` setImmediate(${names.at(-1)});` : "";
    lines("", `      ${name}(${names.join(", ")}) { run.report("${name}");${done} }`);
  }
  lines("", "    };");
  return open.map(([name]) => name);
}

/** @type {(name: string, list: string) => boolean} */
const beginsWith = (name, list) => listed(list).includes(wordsOf(name)[0]);

/**
 * `passesOn` says that the class has a method which takes what another gives.
 * @type {(name: string, member: PropertyDescriptor, facts: string, passesOn: boolean) => void}
 */
function addMember(name, member, facts, passesOn) {
  const target = `this._subject.${name}`;
  // A property that is empty, or holds a function that does nothing, is there for a listener.
  const isSlot =
    member.enumerable &&
    /^function noop ?\(\) ?\{\s*\}$/.test(typeof member.value === "function" ? member.value : "");
  if (isSlot || (/^on[a-zA-Z]/.test(name) && (member.set || member.value === null))) {
    return candidate(name, "listener", `${target} = this._run.listener("${name}")`, [name]);
  }
  if (member.get || typeof member.value === "boolean") candidate(name, "state", target);
  if (typeof member.value !== "function") return;
  for (const { text, callbacks, isGuess } of calls(member.value, name)) {
    /** @type {(method: string, given: string) => void} */
    const add = (method, given) => {
      const call = `${target}(${given})`;
      const code = passesOn && beginsWith(name, "gives") ? `this._keep(${call})` : call;
      candidate(method, given ? `${facts} arguments` : facts, code, callbacks);
    };
    if (passesOn && beginsWith(name, "takes") && text === ITEM) add(name, "this._result");
    add(name, text);
    const failing = text.replace("this._work(", "this._failing(");
    if (failing !== text && !isGuess) add(`${name}Failing`, failing);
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
  const ways = expression ? [{ text: own, callbacks: [] }] : made.slice(0, MOST_WAYS);
  for (const { text: way, callbacks } of ways) {
    const watched = isEmitter(kind.prototype) ? `this._run.watch(${way})` : way;
    const more = parts.map((part) => `; this._run.watch(this._subject.${part})`).join("");
    candidate("make", "way", `this._subject = ${watched}${more}`, callbacks);
  }
}

/** A class that watches a file or a stream needs somebody to change that. */
function addSurroundings() {
  const calling = callins.map(([, text]) => text).join();
  if (calling.includes("this._file")) {
    candidate("changeFile", "", 'require("node:fs").appendFileSync(this._file, "new\\n")');
  }
  if (calling.includes("this._input")) {
    candidate("writeInput", "", 'this._input.write("item\\n")');
    candidate("endInput", "", "this._input.end()");
  }
}

function addFixtures() {
  lines("used=this._input", '    this._input = new (require("node:stream").PassThrough)();');
  lines("used=this._input", '    this._input.on("error", () => {});');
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
  for (const [name, text] of Object.entries(HELPERS)) {
    lines(`used=this.${name}`, ...text.split("\n"));
  }
  lines("", "", "  teardown() {");
  lines("used=this._server", "    this._server.close().closeAllConnections();");
  lines("used=this._folder", '    require("node:fs").rmSync(this._folder, { recursive: true });');
  const ending = listed("ending").find((each) => all.get(each)?.value);
  lines("", ...(ending ? [`    this._subject.${ending}();`] : []), "  }", "};");
}

/** @type {(name: string, expression: string, folder: string) => Promise<void>} */
async function write(name, expression, folder) {
  const [kind, simple, factories] = await load(name, folder, expression);
  const all = members(kind);
  lines("", "", "module.exports = class {", `  static system = "${name}";`, "");
  lines("", "  constructor(run) { this._run = run; }", "", "  async setup() {", ...imports);
  addFixtures();
  const open = expression ? [] : addSubclass(all, simple);
  const maker = `new ${open.length ? "this._Subclass" : simple}`;
  const object = plainObject(kind, expression);
  const offered = publicMembers(kind, object).filter(([each]) => !open.includes(each));
  const parts = offered.map(([each]) => each).filter((each) => holdsEmitter(object, each));
  const makers = open.length ? [] : factories;
  addWays(kind, [[maker, kind], ...makers], expression, isEmitter(kind.prototype) ? [] : parts);
  const passesOn = [...all].some(
    ([each, { value }]) => beginsWith(each, "takes") && typeof value === "function" && value.length,
  );
  for (const [each, member] of offered) {
    const isInherited = all.has(each) && !Object.hasOwn(kind.prototype, each);
    addMember(each, member, isInherited ? "inherited" : "", passesOn);
  }
  addSurroundings();
  if (!isEmitter(kind.prototype) && offered.some(([each]) => each === "on")) addNamedEvents(kind);
  setup.forEach(([conditions, text]) => lines(conditions, text));
  lines("", "  }", "");
  callins.forEach(([conditions, text]) => lines(conditions, text));
  addTeardown(all);
}

write(process.argv[2], process.argv[3], process.argv[4])
  .catch((error) => {
    if (!(error instanceof Problem)) throw error;
    records.splice(0, Infinity, ...error.message.split("\n").map((line) => `problem\t${line}`));
  })
  .then(() => {
    // What the module has printed may lack its line break.
    fs.writeFileSync(1, `\n${records.join("\n")}\n`);
    process.exit(0);
  });
