import callstar.*;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import okhttp3.*;

@Callbacks({"onResponse", "onFailure"})
public class OkHttpCallHarness extends Harness implements Callback {
    // With no timer of the client's running, the agent can tell when nothing is pending.
    static final OkHttpClient CLIENT = new OkHttpClient.Builder()
                                           .readTimeout(0, TimeUnit.SECONDS)
                                           .writeTimeout(0, TimeUnit.SECONDS)
                                           .build();
    Call call;

    @Callin({"200", "404"})
    void build(String status) {
        call = CLIENT.newCall(new Request.Builder().url(url(Integer.parseInt(status))).build());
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
        report("onResponse", "code", response.code());
    }

    @Override
    public void onFailure(Call from, IOException e) {
        report("onFailure", "exception", e);
    }

    @Override
    protected void tearDown() {
        CLIENT.dispatcher().cancelAll();
    }
}
