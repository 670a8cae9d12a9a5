// Prints the outline of a harness for a class of Node; src/scaffold/outline.h has the format.
// usage: outline.cjs MODULE.CLASS EXPRESSION FOLDER
// The expression gives an object, and may be empty. A module's path is seen from the folder.
"use strict";

const { EventEmitter } = require("node:events");
const fs = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");

const MOST_STUB_CHARACTERS = 400;
const PORT = "this._server.address().port";
/** @type {[RegExp, string][]} A pattern for a parameter's name, and its value. */
const SAMPLES = [
  [/^(e|er|err|error|reason)$/, 'new Error("on purpose")'],
  [/(url|uri|address)$/, `\`http://127.0.0.1:\${${PORT}}/\``],
  [/host(name)?$/, '"127.0.0.1"'],
  [/port$/, PORT],
  [/(path|file|filename|dir)$/, 'this._folder + "/data"'],
  [/(timeout|delay|interval|ms|msecs)$/, "50"],
  [/^(n|count|size|length|code|concurrency)$/, "1"],
  [/(options|opts|config)$/, "{}"],
];
const FUNCTION = /^(cb|fn|func|task|done|next|on[A-Z].*)$|(callback|listener|handler|function_?)$/i;
const ADDRESS = /(url|uri|address|host|hostname|port)$/i;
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
 * The names of the parameters, from the source of a function or a class.
 * @param {Function} code
 */
function parameters(code) {
  const source = Function.prototype.toString.call(code).replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "");
  const list = (/^class\b/.test(source) ? /\bconstructor\s*\((.*?)\)/s : /\((.*?)\)/s).exec(source);
  const parent = Object.getPrototypeOf(code);
  if (!list && parent.prototype) return parameters(parent);
  return (list?.[1] ?? "")
    .replace(/\{.*?\}/gs, "options")
    .split(",")
    .map((each) => /[\w$]+/.exec(each)?.[0] ?? "")
    .filter(Boolean);
}

/**
 * The ways to call a function. JavaScript does not say which parameters are needed, so these are
 * none, the first, and all. An address is never left out, since its default would not be ours.
 * @type {(code: Function, method: string) => {text: string, callbacks: string[]}[]}
 */
function calls(code, method) {
  const names = parameters(code);
  const least = names.map((name) => ADDRESS.test(name)).lastIndexOf(true) + 1;
  const counts = [0, 1, code.length].map((n) => Math.min(Math.max(n, least), names.length));
  return [...new Set(counts)].map((count) => {
    /** @type {string[]} */ const callbacks = [];
    const values = names.slice(0, count).map((name) => {
      if (/^(listen|bind)/.test(method) && /port$/i.test(name)) return '0, "127.0.0.1"';
      if (!FUNCTION.test(name)) {
        return SAMPLES.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1] ?? '"item"';
      }
      callbacks.push(/^on[A-Z]/.test(name) || !method ? name : `${method}_callback`);
      return `this._run.listener("${callbacks.at(-1)}")`;
    });
    return { text: values.join(", "), callbacks };
  });
}

/**
 * What the class and its ancestors define, nearest first. The agent watches events itself.
 * @param {any} kind
 */
function members(kind) {
  /** @type {Map<string, PropertyDescriptor>} */ const found = new Map();
  /** @type {object[]} */
  const roots = [Object.prototype, EventEmitter.prototype, globalThis.EventTarget.prototype];
  for (let each = kind.prototype; each; each = Object.getPrototypeOf(each)) {
    if (roots.includes(each)) break;
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(each))) {
      const inherited = roots.some((root) => name in root);
      if (!found.has(name) && !inherited && /^[A-Za-z_]\w*$/.test(name)) found.set(name, member);
    }
  }
  return found;
}

/**
 * Imports the class, and gives it with the name that it has in the harness.
 * @type {(name: string, folder: string) => [any, string]}
 */
function load(name, folder) {
  const cut = name.lastIndexOf(".");
  const [module, simple] = [name.slice(0, Math.max(cut, 0)), name.slice(cut + 1)];
  const local = /^\.\.?\//.test(module);
  let exported;
  try {
    exported = createRequire(path.join(local ? folder : process.cwd(), "harness.cjs"))(module);
  } catch (error) {
    const why = String(error).split("\n")[0];
    const cure = "write MODULE.CLASS, and install its package";
    throw new Problem(`there is no class ${name}: ${cure}\n${why}`);
  }
  const kind = exported?.[simple] ?? (exported?.name === simple ? exported : undefined);
  if (!kind?.prototype) throw new Problem(`the module ${module} exports no class ${simple}`);
  const beside = `require("node:path").resolve(__dirname, @HERE@, "${module}")`;
  const from = local ? beside : `"${module}"`;
  lines("", `const ${kind === exported?.[simple] ? `{ ${simple} }` : simple} = require(${from});`);
  return [kind, simple];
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
  if (member.get && !/^on[a-z]/.test(name)) candidate(name, "getter", target);
  if (typeof member.value !== "function") return;
  for (const { text, callbacks } of calls(member.value, name)) {
    const plain = /^(is|has)[A-Z]/.test(name) && !text ? "getter" : "action";
    const role = /^(get|set)[A-Z]/.test(name) ? "accessor" : plain;
    candidate(name, callbacks.length ? "function" : role, `${target}(${text})`, callbacks);
  }
}

/** @type {(name: string, expression: string, folder: string) => void} */
function write(name, expression, folder) {
  const [kind, simple] = load(name, folder);
  const all = members(kind);
  lines("", "", "module.exports = class {", `  static system = "${name}";`, "");
  lines("", "  constructor(run) { this._run = run; }", "", "  async setup() {");
  lines("used=this._folder", '    this._folder = require("node:fs").mkdtempSync("scratch-");');
  lines(
    "used=this._server",
    '    this._server = require("node:net").createServer((peer) => peer.on("error", () => {}));',
    '    await new Promise((done) => this._server.listen(0, "127.0.0.1", done));',
  );
  const open = expression ? [] : addSubclass(all, simple);
  const maker = `new ${open.length ? "this._Subclass" : simple}`;
  const made = calls(kind, "").sort((a, b) => b.callbacks.length - a.callbacks.length);
  const own = expression.replace(/(?<![\w.])run\./g, "this._run.");
  const emits = "emit" in kind.prototype || "dispatchEvent" in kind.prototype;
  (expression ? [own] : made.map(({ text }) => `${maker}(${text})`)).forEach((way, i) =>
    candidate(`make${i + 1}`, "way", `this._subject = ${emits ? `this._run.watch(${way})` : way}`),
  );
  for (const [each, member] of all) {
    if (each[0] !== "_" && !open.includes(each)) addMember(each, member);
  }
  setup.forEach(([conditions, text]) => lines(conditions, text));
  lines("", "  }", "");
  callins.forEach(([conditions, text]) => lines(conditions, text));
  lines("", "", "  teardown() {");
  lines("used=this._server", "    this._server.close();");
  lines("used=this._folder", '    require("node:fs").rmSync(this._folder, { recursive: true });');
  const ending = ["destroy", "terminate", "close", "stop"].find((each) => all.get(each)?.value);
  lines("", ...(ending ? [`    this._subject.${ending}();`] : []), "  }", "};");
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
