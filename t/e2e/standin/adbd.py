"""The device's side of adb's wire protocol (protocol.txt, SYNC.TXT), on loopback.

A folder is the device's storage. The shell is this machine's, with /data/local/tmp moved there.
"""

import contextlib
import itertools
import os
import queue
import re
import signal
import socket
import struct
import subprocess
import threading

TMP = "/data/local/tmp"
SHELL_UID = 2000
VERSION, MOST_DATA = 0x01000000, 4096
HEADER = struct.Struct("<4s5I")


def spawn(work, *arguments):
    def guarded():
        with contextlib.suppress(OSError, EOFError):
            work(*arguments)

    threading.Thread(target=guarded, daemon=True).start()


def exactly(read, count):
    data = b""
    while len(data) < count:
        more = read(count - len(data))
        if not more:
            raise EOFError
        data += more
    return data


class Stream:
    """One service's two-way stream. A write waits for the last one to be acknowledged."""

    def __init__(self, cable, own, peer):
        self.cable, self.own, self.peer = cable, own, peer
        self.chunks, self.rest = queue.Queue(), b""
        self.may_write = threading.Semaphore()
        self.closed = False

    def read(self, most=MOST_DATA):
        self.rest = self.rest or self.chunks.get()
        data, self.rest = self.rest[:most], self.rest[most:]
        return data

    def write(self, data):
        for at in range(0, len(data), MOST_DATA):
            self.may_write.acquire()
            if self.closed:
                self.may_write.release()
                raise EOFError
            self.cable.send(b"WRTE", self.own, self.peer, data[at : at + MOST_DATA])

    def drop(self):
        self.closed = True
        self.chunks.put(b"")
        self.may_write.release()

    def close(self):
        self.cable.send(b"CLSE", self.own, self.peer)
        self.drop()


class Cable:
    """One connection from an adb server."""

    def __init__(self, device, connection):
        self.device, self.connection = device, connection
        self.streams, self.numbers = {}, itertools.count(1)
        self.sending = threading.Lock()
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, command, arg0, arg1, data=b""):
        magic = int.from_bytes(command, "little") ^ 0xFFFFFFFF
        with self.sending, contextlib.suppress(OSError):
            header = HEADER.pack(command, arg0, arg1, len(data), sum(data), magic)
            self.connection.sendall(header + data)

    def serve(self):
        try:
            while True:
                header = exactly(self.connection.recv, HEADER.size)
                command, arg0, arg1, length, _, _ = HEADER.unpack(header)
                self.obey(command, arg0, arg1, exactly(self.connection.recv, length))
        finally:
            self.connection.close()
            for stream in self.streams.values():
                stream.drop()

    def obey(self, command, peer, own, data):
        if command in (b"CNXN", b"AUTH"):
            self.greet(asked_user=command == b"AUTH" and peer == 3)
        elif command == b"OPEN":
            self.open(peer, data.rstrip(b"\0").decode())
        elif own not in self.streams:
            pass
        elif command == b"OKAY":
            self.streams[own].may_write.release()
        elif command == b"WRTE":
            self.streams[own].chunks.put(data)
            self.send(b"OKAY", own, peer)
        elif command == b"CLSE":
            self.streams.pop(own).drop()

    def greet(self, asked_user):
        if self.device.authorised:
            features = b"" if self.device.old else b"shell_v2"
            banner = b"device::ro.product.model=stand-in;features=" + features
            self.send(b"CNXN", VERSION, MOST_DATA, banner)
        elif not asked_user:
            self.send(b"AUTH", 1, 0, os.urandom(20))

    def open(self, peer, request):
        service = self.device.service(request)
        if not service:
            self.send(b"CLSE", 0, peer)
            return
        own = next(self.numbers)
        stream = self.streams[own] = Stream(self, own, peer)
        self.send(b"OKAY", own, peer)

        def run():
            with contextlib.closing(stream):
                service(stream)

        spawn(run)


class Device:
    """`programs` is put first on the shell's PATH. An `old` one has the shell of Android 6."""

    def __init__(self, root, programs, *, old=False, authorised=True):
        self.root, self.programs, self.old, self.authorised = root, programs, old, authorised
        self.tmp, self.sockets = root / "tmp", root / "sockets"
        self.tmp.mkdir(parents=True)
        self.sockets.mkdir()
        self.packages = root / "packages"
        (self.packages / "android").mkdir(parents=True)
        self.full = False
        self.plugged = True
        self.cable = None
        self.processes = []
        self.runs = 0
        self.on_run = lambda: None
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.serial = f"127.0.0.1:{self.listener.getsockname()[1]}"
        spawn(self.listen)

    def listen(self):
        while True:
            connection, _ = self.listener.accept()
            if self.plugged:
                self.cable = Cable(self, connection)
                spawn(self.cable.serve)
            else:
                connection.close()

    def pull(self):
        self.plugged = False
        if self.cable:
            with contextlib.suppress(OSError):
                self.cable.connection.shutdown(socket.SHUT_RDWR)

    def close(self):
        self.pull()
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()
        for process in self.processes:
            process.kill()
            process.wait()
        for pid in self.packages.glob("*/pid"):
            self.run(f"am force-stop {pid.parent.name}").communicate()

    def service(self, request):
        name, _, argument = request.partition(":")
        if name == "sync":
            return self.sync
        if name.split(",")[0] == "shell":
            return lambda stream: self.shell(stream, argument, framed="v2" in name.split(","))
        if name == "localabstract" and (local := self.connect(argument, SHELL_UID)):
            return lambda stream: self.relay(stream, local)
        return None

    def connect(self, name, uid):
        """A connection to a socket of the device's, or None. Sockets.java reads the uid."""
        local = socket.socket(socket.AF_UNIX)
        folder = os.open(self.sockets, os.O_RDONLY)  # The full path may be too long.
        failure = local.connect_ex(f"/proc/self/fd/{folder}/{name}")
        os.close(folder)
        if failure:
            local.close()
            return None
        local.sendall(struct.pack(">I", uid))
        return local

    def relay(self, stream, local):
        def inward():
            while data := stream.read():
                for _ in re.findall(rb"^(?:reset$|run )", data, re.M):
                    self.runs += 1
                    self.on_run()
                local.sendall(data)
            local.shutdown(socket.SHUT_RDWR)

        with local:
            spawn(inward)
            while data := local.recv(MOST_DATA):
                stream.write(data)

    def sync(self, stream):
        while True:
            command, length = struct.unpack("<4sI", exactly(stream.read, 8))
            argument = exactly(stream.read, length).decode()
            if command == b"STAT":
                stream.write(b"STAT" + bytes(12))
            elif command == b"SEND":
                self.receive_file(stream, argument.rpartition(",")[0])
            else:
                return

    def receive_file(self, stream, path):
        contents = b""
        while True:
            command, length = struct.unpack("<4sI", exactly(stream.read, 8))
            if command == b"DONE":
                break
            contents += exactly(stream.read, length)
        if self.full or not path.startswith(TMP + "/"):
            reason = b"No space left on device" if self.full else b"Read-only file system"
            stream.write(struct.pack("<4sI", b"FAIL", len(reason)) + reason)
            return
        file = self.tmp / path.removeprefix(TMP + "/")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(contents)
        stream.write(b"OKAY" + bytes(4))

    def run(self, command):
        process = subprocess.Popen(
            ["sh", "-c", command.replace(TMP, str(self.tmp))],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=self.root,
            env={
                **os.environ,
                "PATH": f"{self.programs}:{os.environ['PATH']}",
                "DEVICE_ROOT": str(self.root),
            },
        )
        self.processes.append(process)
        return process

    def shell(self, stream, command, framed):
        """As with adbd, the shell alone gets SIGHUP when its stream goes."""
        process = self.run(command)

        def hang_up():
            while stream.read():
                pass
            process.send_signal(signal.SIGHUP)
            process.wait()

        spawn(hang_up)
        with process.stdout:
            while data := process.stdout.read1(1024):
                if framed:
                    stream.write(struct.pack("<BI", 1, len(data)) + data)
                else:
                    stream.write(data.replace(b"\n", b"\r\n"))
        status = process.wait()
        if framed:
            stream.write(struct.pack("<BIB", 3, 1, status if status >= 0 else 128 - status))
