import callstar.*;
import io.grpc.*;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;

/** One unary call, over gRPC's in-process transport, to a server that answers after halfClose. */
@Callbacks({"onHeaders", "onMessage", "onClose"})
public class GrpcCallHarness extends Harness {
    static final MethodDescriptor<String, String> PING =
        MethodDescriptor.newBuilder(new Empty(), new Empty())
            .setFullMethodName("Test/Ping")
            .setType(MethodDescriptor.MethodType.UNARY)
            .build();

    final String address = InProcessServerBuilder.generateName();
    final Server server =
        InProcessServerBuilder.forName(address)
            .addService(
                ServerServiceDefinition.builder("Test").addMethod(PING, this::serve).build())
            .build()
            .start();
    final ManagedChannel channel = InProcessChannelBuilder.forName(address).build();
    final ClientCall<String, String> call = channel.newCall(PING, CallOptions.DEFAULT);

    GrpcCallHarness() throws IOException {}

    /** What a message says plays no part, so each has no bytes. */
    static class Empty implements MethodDescriptor.Marshaller<String> {
        @Override
        public InputStream stream(String message) {
            return new ByteArrayInputStream(new byte[0]);
        }

        @Override
        public String parse(InputStream bytes) {
            return "";
        }
    }

    ServerCall.Listener<String> serve(ServerCall<String, String> incoming, Metadata headers) {
        incoming.request(1);
        return new ServerCall.Listener<String>() {
            @Override
            public void onHalfClose() {
                hold(); // The server works until the run waits for it.
                incoming.sendHeaders(new Metadata());
                incoming.sendMessage("");
                incoming.close(Status.OK, new Metadata());
            }
        };
    }

    class Reporter extends ClientCall.Listener<String> {
        @Override
        public void onHeaders(Metadata headers) {
            report("onHeaders");
        }

        @Override
        public void onMessage(String message) {
            report("onMessage");
        }

        @Override
        public void onClose(Status status, Metadata trailers) {
            report("onClose", "status", status.getCode());
        }
    }

    @Callin
    void start() {
        call.start(new Reporter(), new Metadata());
    }

    @Callin
    void request() {
        call.request(1);
    }

    /** A unary call has one message to send, so these two always go together. */
    @Callin
    void sendAndHalfClose() {
        call.sendMessage("");
        call.halfClose();
    }

    @Callin
    void cancel() {
        call.cancel("no longer wanted", null);
    }

    @Override
    protected void tearDown() {
        channel.shutdownNow();
        server.shutdownNow();
    }
}
