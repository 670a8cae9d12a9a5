// One client of ws, against a server on loopback that echoes each message.
const { WebSocket, WebSocketServer } = require("ws");
const { once } = require("node:events");

const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
const listening = once(server, "listening");
server.on("connection", (peer) => peer.on("message", (text) => peer.send(text)));

module.exports = class {
  static system = `ws ${require("ws/package.json").version}`;

  /** @param {import("callstar").Run} run */
  constructor(run) {
    this.run = run;
  }

  async setup() { await listening; }
  teardown() { this.client?.terminate(); }

  connect() {
    const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
    this.client = this.run.watch(new WebSocket(`ws://127.0.0.1:${port}`));
  }

  send() { this.client?.send("x"); }
  ping() { this.client?.ping(); }
  close() { this.client?.close(); }
  terminate() { this.client?.terminate(); }
};
