import callstar.*
import kotlinx.coroutines.channels.Channel

@Callbacks("undelivered")
class ChannelHarness : Harness() {
    val channel = Channel<String>(capacity = 1, onUndeliveredElement = { report("undelivered") })

    @Callin suspend fun send() = channel.send("element")

    @Callin suspend fun receive() = channel.receive()

    @Callin fun close() = channel.close()

    @Callin fun cancel() = channel.cancel()
}
