import callstar.*;
import io.reactivex.Observer;
import io.reactivex.disposables.Disposable;
import io.reactivex.subjects.PublishSubject;

/** The callins drive the subject above the operator, and dispose of the subscription below it. */
@Callbacks({"subscribed", "disposed", "onNext", "onError", "onComplete"})
public class Lifecycle extends Harness {
    final PublishSubject<Integer> subject = PublishSubject.create();
    Disposable disposable;

    class Reporter implements Observer<Integer> {
        public void onSubscribe(Disposable given) { disposable = given; }
        public void onNext(Integer value) { report("onNext"); }
        public void onError(Throwable cause) { report("onError"); }
        public void onComplete() { report("onComplete"); }
    }

    Lifecycle() {
        subject.doOnLifecycle(given -> report("subscribed"), () -> report("disposed"))
            .subscribe(new Reporter());
    }

    @Callin
    void emit() {
        subject.onNext(1);
    }
    @Callin
    void fail() {
        subject.onError(new Exception("The source failed."));
    }
    @Callin
    void complete() {
        subject.onComplete();
    }
    @Callin
    void dispose() {
        disposable.dispose();
    }
}
