"""One client of paho-mqtt, against a real broker that this harness starts on loopback."""

import os
import shutil
import socket
import subprocess
import time
from typing import Any

import paho.mqtt
from callstar import Run
from paho.mqtt import client as mqtt


def start_broker() -> int:
    """Gives its port. callstar ends the broker together with the harness."""
    folders = f"{os.environ['PATH']}:/usr/sbin:/usr/local/sbin:/opt/homebrew/sbin"
    program = shutil.which("mosquitto", path=folders)
    if not program:
        raise RuntimeError("there is no broker; install the package mosquitto")
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port: int = unused.getsockname()[1]
    settings = f"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
    reader, writer = os.pipe()
    os.write(writer, f"{settings}log_type error\n".encode())
    os.close(writer)
    broker = subprocess.Popen([program, "-c", "/dev/stdin"], stdin=reader)
    while broker.poll() is None:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return port
        time.sleep(0.01)
    raise RuntimeError("the broker has ended")


PORT = start_broker()


def check(code: int) -> None:
    if code != mqtt.MQTT_ERR_SUCCESS:
        raise OSError(mqtt.error_string(code))


class Harness:
    system = f"paho-mqtt {paho.mqtt.__version__}, against mosquitto on loopback"
    callbacks = ["on_connect", "on_subscribe", "on_publish", "on_message", "on_disconnect"]

    def __init__(self, run: Run) -> None:
        self.topic = os.urandom(8).hex()  # No message of another run gets through.
        self.client = client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        for name in self.callbacks:
            setattr(client, name, run.listener(name))
        # The agent's loop takes the place of loop_forever().
        loop: Any = run.loop
        client.on_socket_open = lambda _, __, fd: loop.add_reader(fd, client.loop_read)
        client.on_socket_close = lambda _, __, fd: loop.remove_reader(fd)
        client.on_socket_register_write = lambda _, __, fd: loop.add_writer(fd, client.loop_write)
        client.on_socket_unregister_write = lambda _, __, fd: loop.remove_writer(fd)

    def teardown(self) -> None:
        self.client.disconnect()

    def connect(self) -> None:
        check(self.client.connect("127.0.0.1", PORT))
        if isinstance(connection := self.client.socket(), socket.socket):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def subscribe(self) -> None:
        check(self.client.subscribe(self.topic)[0])

    def publish(self) -> None:
        check(self.client.publish(self.topic, "hi").rc)

    def disconnect(self) -> None:
        check(self.client.disconnect())
