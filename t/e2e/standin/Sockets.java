package callstar.jvm;

import android.net.Credentials;
import android.net.LocalServerSocket;
import android.net.LocalSocket;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.shadow.api.Shadow;

/** Android's abstract sockets, as sockets in the working directory. A peer first sends its uid. */
public final class Sockets {
    private Sockets() {}

    @Implements(LocalServerSocket.class)
    public static class Server {
        private ServerSocketChannel channel;

        @Implementation
        protected void __constructor__(String name) throws IOException {
            channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
            channel.bind(UnixDomainSocketAddress.of(name));
        }

        @Implementation
        protected LocalSocket accept() throws IOException {
            LocalSocket socket = new LocalSocket();
            Connection connection = Shadow.extract(socket);
            connection.channel = channel.accept();
            connection.uid = new DataInputStream(connection.getInputStream()).readInt();
            return socket;
        }

        @Implementation
        protected void close() throws IOException {
            channel.close();
        }
    }

    @Implements(LocalSocket.class)
    public static class Connection {
        private SocketChannel channel;
        private int uid;

        @Implementation
        protected Credentials getPeerCredentials() {
            return new Credentials(0, uid, uid);
        }

        @Implementation
        protected InputStream getInputStream() {
            return Channels.newInputStream(channel);
        }

        @Implementation
        protected OutputStream getOutputStream() {
            return Channels.newOutputStream(channel);
        }

        @Implementation
        protected void close() throws IOException {
            channel.close();
        }
    }
}
