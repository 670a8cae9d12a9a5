package callstar.scaffold;

import java.util.Set;
import java.util.TreeSet;

/** An expression in Kotlin, and what its arguments hold. */
final class KotlinCall {
    String text;
    final Set<String> callbacks = new TreeSet<>();
    boolean hasListener; // one that is no mere function
    String work, failingWork; // a function that the class runs, and its twin that throws
    int cost; // its arguments, with those of the objects among them

    /** Takes in what a call inside this one holds. */
    void include(KotlinCall inner) {
        callbacks.addAll(inner.callbacks);
        hasListener |= inner.hasListener;
        cost += 1 + inner.cost;
    }
}
