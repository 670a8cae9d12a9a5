import callstar.*;
import com.android.volley.*;
import com.android.volley.toolbox.*;

@Callbacks({"onResponse", "onErrorResponse"})
public class RequestQueueHarness extends Harness {
    final RequestQueue queue =
        new RequestQueue(new NoCache(), new BasicNetwork(new HurlStack()), 1);

    RequestQueueHarness() { queue.start(); }

    @Callin({"200", "404"})
    void add(String status) {
        Request<?> request = new StringRequest(url(Integer.parseInt(status)),
            body -> report("onResponse"), error -> report("onErrorResponse", "error", error));
        queue.add(request.setTag(this).setRetryPolicy(new DefaultRetryPolicy(60_000, 0, 1)));
    }

    @Callin
    void cancelAll() {
        queue.cancelAll(this);
    }

    @Override
    protected void tearDown() {
        queue.stop();
    }
}
