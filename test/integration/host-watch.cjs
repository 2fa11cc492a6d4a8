/**
 * Loaded first into every thread of a program. It appends a line of JSON to the file `HOST_LOG` for each engine flag that
 * is set, and for each look at the globals: a worker looks whenever it posts a message, and the main thread when asked.
 */
const { appendFileSync } = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { basename } = require('node:path');
const v8 = require('node:v8');
const { isMainThread, MessagePort } = require('node:worker_threads');

const MODULES = ['buffer', 'events', 'fs', 'http', 'https', 'os', 'stream', 'util', 'v8', 'worker_threads', 'zlib'];
/** Node's own bookkeeping, and the record that the pool keeps in each of its own threads. */
const IGNORED = /^(process\.(_events|_eventsCount|mainModule|__tinypool_state__)\b|globalThis\.Symbol\(undici\.)/;

function log(entry) {
  const thread = isMainThread ? 'main' : basename(process.argv[1] ?? '');
  appendFileSync(process.env.HOST_LOG, `${JSON.stringify({ thread, ...entry })}\n`);
}

/** The own properties of every global, of its prototype and of Node's main modules, and the listeners of the process. */
function snapshot() {
  const state = new Map();
  const isObject = (value) => Object(value) === value;
  const note = (name, object) => {
    for (const key of isObject(object) ? Reflect.ownKeys(object) : []) {
      const { value, get } = Object.getOwnPropertyDescriptor(object, key);
      state.set(`${name}.${String(key)}`, get ?? value);
    }
  };
  // Reading what Node loads on demand replaces its getter, so all of that is read first.
  for (const name of MODULES) Object.values(require(name));
  const roots = Object.getOwnPropertyNames(globalThis).map((name) => [name, globalThis[name]]);
  for (const [name, root] of [...roots, ...MODULES.map((name) => [`node:${name}`, require(name)])]) {
    if (name === 'global') continue;
    note(name, root);
    note(`${name}.prototype`, root?.prototype);
  }
  note('process.env', process.env);
  note('WebAssembly.Memory.prototype', WebAssembly.Memory.prototype);
  for (const event of process.eventNames()) {
    // Node listens too, while it evaluates an ES module.
    const { length } = process.listeners(event).filter(({ name }) => name !== 'handleProcessExit');
    if (length > 0) state.set(`listeners of ${String(event)}`, length);
  }
  return state.set('defaultMaxListeners', require('node:events').defaultMaxListeners).set('folder', process.cwd());
}

const { setFlagsFromString } = v8;
v8.setFlagsFromString = (flag) => {
  log({ flag });
  setFlagsFromString(flag);
};
syncBuiltinESMExports();

let before;
function look() {
  const now = snapshot();
  const differs = (key) => before.has(key) !== now.has(key) || !Object.is(before.get(key), now.get(key));
  log({ changed: [...new Set([...before.keys(), ...now.keys()])].filter((key) => differs(key) && !IGNORED.test(key)) });
}

if (!isMainThread) {
  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (...values) {
    look();
    return postMessage.apply(this, values);
  };
}
before = snapshot();
module.exports = { look };
