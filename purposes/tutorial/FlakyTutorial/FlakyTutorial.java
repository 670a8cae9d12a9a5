import callstar.*;
import java.io.IOException;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import okhttp3.*;

/**
 * The server hangs up on half of the requests, so the same inputs end in onResponse or in
 * onFailure. The call is over either way: callstar suggests treating the two as one callback.
 */
@Callbacks({"onResponse", "onFailure"})
public class FlakyTutorial extends Harness implements Callback {
    static final Random CHANCE = new Random(2018); // Seeded, so that a session can be repeated.
    static final OkHttpClient CLIENT = new OkHttpClient.Builder()
                                           .retryOnConnectionFailure(false)
                                           .readTimeout(0, TimeUnit.SECONDS)
                                           .writeTimeout(0, TimeUnit.SECONDS)
                                           .build();

    final Call call = CLIENT.newCall(new Request.Builder().url(url(this::status)).build());

    int status() {
        hold(); // No answer comes before the run waits for one.
        return CHANCE.nextBoolean() ? 200 : 0;
    }

    @Callin
    void enqueue() {
        call.enqueue(this);
    }

    @Callin
    void cancel() {
        call.cancel();
    }

    @Override
    public void onResponse(Call from, Response response) throws IOException {
        response.body().bytes();
        report("onResponse");
    }

    @Override
    public void onFailure(Call from, IOException e) {
        report("onFailure");
    }

    @Override
    protected void tearDown() {
        call.cancel();
    }
}
