import android.os.AsyncTask;
import callstar.*;

@Callbacks({"onPostExecute", "onCancelled"})
public class AsyncTaskHarness extends Harness {
    final AsyncTask<Void, Void, Void> task = new AsyncTask<Void, Void, Void>() {
        @Override
        protected Void doInBackground(Void... nothing) {
            hold(); // The work lasts until the run waits for it.
            return null;
        }

        @Override
        protected void onPostExecute(Void result) {
            report("onPostExecute");
        }

        @Override
        protected void onCancelled() {
            report("onCancelled");
        }
    };

    @Callin
    void execute() {
        task.execute();
    }

    @Callin
    void cancel() {
        task.cancel(false);
    }
}
