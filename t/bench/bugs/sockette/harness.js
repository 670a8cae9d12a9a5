const { once } = require("node:events");
const Sockette = require("sockette");
const { WebSocket, WebSocketServer } = require("ws");

const callbacks = ["onopen", "onmessage", "onreconnect", "onmaximum", "onclose", "onerror"];
const made = new Set();

// Sockette uses the browser's WebSocket, and does not hand out the sockets that it makes.
globalThis.WebSocket = class extends WebSocket {
  constructor(url, protocols) {
    super(url, protocols);
    made.add(this);
  }
};

module.exports = class {
  static callbacks = callbacks;

  constructor(run) {
    this.listeners = Object.fromEntries(callbacks.map((name) => [name, run.listener(name)]));
    this.server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
    this.server.on("connection", (peer) => peer.on("message", (data) => peer.send(data)));
  }

  async setup() {
    await once(this.server, "listening");
    const url = `ws://127.0.0.1:${this.server.address().port}`;
    this.client = new Sockette(url, { timeout: 20, ...this.listeners });
  }

  teardown() {
    // A client that went on reconnecting would disturb later runs.
    Object.assign(this.client, { open() {}, reconnect() {} });
    made.forEach((socket) => socket.terminate());
    made.clear();
    this.drop();
    this.server.close();
  }

  open() { this.client.open(); }
  send() { this.client.send("hello"); }
  close() { this.client.close(); }
  drop() { this.server.clients.forEach((peer) => peer.terminate()); }
};
