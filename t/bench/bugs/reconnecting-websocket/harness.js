const { once } = require("node:events");
const ReconnectingWebSocket = require("reconnecting-websocket");
const { WebSocket, WebSocketServer } = require("ws");

const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
const listening = once(server, "listening");
server.on("connection", (peer) => peer.on("message", (data) => peer.send(data)));

module.exports = class {
  static callbacks = ["onopen", "onmessage", "onclose", "onerror"];

  constructor(run) {
    this.run = run;
  }

  async setup() {
    await listening;
    const options = { WebSocket, minReconnectionDelay: 20, maxReconnectionDelay: 20 };
    this.client = new ReconnectingWebSocket(`ws://127.0.0.1:${server.address().port}`, [], options);
    for (const name of this.constructor.callbacks) this.client[name] = this.run.listener(name);
  }

  teardown() { this.client.close(); }

  send() { this.client.send("hello"); }
  close() { this.client.close(); }
  reconnect() { this.client.reconnect(); }
};
