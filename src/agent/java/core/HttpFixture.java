package callstar;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;

/** An HTTP server on loopback. No URL is used twice, so no cache carries an answer between runs. */
final class HttpFixture {
    private static final Map<String, Callable<Integer>> STATUSES = new ConcurrentHashMap<>();
    private static String origin;
    private static volatile int port;
    private static long count;

    private HttpFixture() {}

    static synchronized String add(Callable<Integer> status) {
        if (origin == null) {
            start();
        }
        String url = origin + "/" + ++count + ".png";
        STATUSES.put(url, status);
        return url;
    }

    static void remove(String url) { STATUSES.remove(url); }

    /** Connections are taken in order, so an answer to a new one shows that none is waiting. */
    static void flush() {
        if (port == 0) {
            return;
        }
        try (Socket socket = new Socket(Proxy.NO_PROXY)) {
            socket.setSoLinger(true, 0); // This frees the local port at once.
            socket.connect(new InetSocketAddress("127.0.0.1", port));
            socket.getOutputStream().write("\n\n".getBytes(StandardCharsets.ISO_8859_1));
            socket.getInputStream().read();
        } catch (IOException e) {
            throw new HarnessError("the loopback server does not answer", e);
        }
    }

    private static void start() {
        try {
            ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
            String address = "http://127.0.0.1:" + server.getLocalPort();
            spawn(Host.PASSIVE_THREAD, () -> accept(server, address));
            origin = address;
            port = server.getLocalPort();
        } catch (IOException e) {
            throw new HarnessError("cannot listen on loopback", e);
        }
    }

    private static void spawn(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
    }

    private static void accept(ServerSocket server, String address) {
        try {
            while (true) {
                Socket client = server.accept();
                spawn("callstar http", () -> answer(client, address));
            }
        } catch (IOException e) {
            throw new HarnessError("the loopback server stopped", e);
        }
    }

    private static void answer(Socket client, String address) {
        try (Socket socket = client) {
            BufferedReader in = new BufferedReader(
                new InputStreamReader(socket.getInputStream(), StandardCharsets.ISO_8859_1));
            String[] request = String.valueOf(in.readLine()).split("[ ?]");
            skipRest(in);
            Callable<Integer> source =
                request.length < 2 ? null : STATUSES.get(address + request[1]);
            int status = source == null ? 404 : source.call();
            if (status != 0) {
                respond(socket.getOutputStream(), status, request[0].equals("HEAD"));
            }
        } catch (Exception expected) {
            // A client that was cancelled hangs up.
        }
    }

    /** Reads the headers and the body: closing a socket with input unread would reset it. */
    private static void skipRest(BufferedReader in) throws IOException {
        long length = 0;
        for (String line = in.readLine(); line != null && !line.isEmpty(); line = in.readLine()) {
            if (line.toLowerCase(Locale.ROOT).startsWith("content-length:")) {
                length = Long.parseLong(line.substring(line.indexOf(':') + 1).trim());
            }
        }
        in.skip(length);
    }

    private static void respond(OutputStream out, int status, boolean headOnly) throws IOException {
        byte[] body = status == 204 || status == 304 ? new byte[0] : Samples.png();
        String head = "HTTP/1.1 " + status
            + " Status\r\nContent-Type: image/png\r\nContent-Length: " + body.length
            + "\r\nCache-Control: no-store\r\nConnection: close\r\n\r\n";
        out.write(head.getBytes(StandardCharsets.ISO_8859_1));
        if (!headOnly) {
            out.write(body);
        }
    }
}
