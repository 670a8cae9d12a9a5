package callstar;

import android.net.LocalServerSocket;
import android.net.LocalSocket;
import java.io.IOException;

/**
 * The link on a device: an abstract Unix socket, which the network cannot reach. Such a socket has
 * no permissions, so the kernel is asked who is at the other end, and only adbd is served.
 */
final class AdbSocket {
    private static final int ROOT_UID = 0; // adbd after `adb root`
    private static final int SHELL_UID = 2000;

    private AdbSocket() {}

    /** Waits for callstar, and returns when it has gone. */
    static void serveNext(LocalServerSocket server, Host host, String harness) throws IOException {
        try (LocalSocket socket = accept(server)) {
            try {
                Agent.serve(host, harness, socket.getInputStream(), socket.getOutputStream());
            } catch (IOException e) {
                System.err.println("callstar: the link broke: " + e);
            }
        }
    }

    private static LocalSocket accept(LocalServerSocket server) throws IOException {
        while (true) {
            LocalSocket socket = server.accept();
            int uid = socket.getPeerCredentials().getUid();
            if (uid == SHELL_UID || uid == ROOT_UID) {
                return socket;
            }
            System.err.println("callstar: refused a connection from uid " + uid);
            socket.close();
        }
    }
}
