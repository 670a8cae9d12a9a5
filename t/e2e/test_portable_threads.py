"""How the Java agent sees that threads are idle where there is no /proc, forced on Linux."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import PATIENCE, learn, read_typestate
from test_android import copy, saved
from test_java import AGENT, FOREVER, source

FORCED = "-Dcallstar.proc=false"

# Each callin starts work that ends in one callback, and returns at once.
WORK = """
    static final ExecutorService A = Executors.newSingleThreadExecutor();
    static final ExecutorService B = Executors.newCachedThreadPool();
    static final ForkJoinPool C = new ForkJoinPool(2);
    interface Job { void run() throws Exception; }

    Thread before(Job job) {
        Thread thread = new Thread(() -> {
            try { job.run(); } catch (Exception expected) {}
            report("done");
        });
        thread.start();
        return thread;
    }
    Thread asleepIn(Job job) {
        Thread thread = before(job);
        while (thread.getState() != Thread.State.WAITING) Thread.yield();
        return thread;
    }
    void pass(int left) {
        if (left == 0) report("done");
        else new Executor[] {A, B, C}[left % 3].execute(() -> pass(left - 1));
    }

    @Callin void relay() { pass(30); }
    @Callin void latch() { var it = new CountDownLatch(1); asleepIn(it::await); it.countDown(); }
    @Callin void monitor() {
        Object lock = new Object();
        asleepIn(() -> { synchronized (lock) { lock.wait(); } });
        synchronized (lock) { lock.notify(); }
    }
    @Callin void interrupt() { asleepIn(() -> { synchronized (this) { wait(); } }).interrupt(); }
    @Callin void join() { before(() -> { Thread t = new Thread(); t.start(); t.join(); }); }
    @Callin void park() {
        java.util.concurrent.locks.LockSupport.unpark(
            asleepIn(java.util.concurrent.locks.LockSupport::park));
    }
    @Callin void timer() { before(() -> new Semaphore(0).tryAcquire(3, TimeUnit.MILLISECONDS)); }
    @Callin void send() throws Exception {
        var url = new java.net.URL(url(() -> { report("done"); return 0; }));
        try (var socket = new java.net.Socket(url.getHost(), url.getPort())) {
            socket.getOutputStream().write(("GET " + url.getPath() + "\\n\\n").getBytes());
        }
    }
    @Callin void load() { System.load(System.getProperty("library")); later(); }
    native void later();
    void done() { report("done"); }
"""

NATIVE_THREAD = """
    #include <jni.h>
    #include <pthread.h>
    #include <unistd.h>
    static JavaVM *vm;
    static void *call_back(void *self) {
        JNIEnv *env;
        usleep(100000);
        (*vm)->AttachCurrentThread(vm, (void **)&env, NULL);
        jclass type = (*env)->GetObjectClass(env, self);
        (*env)->CallVoidMethod(env, self, (*env)->GetMethodID(env, type, "done", "()V"));
        (*vm)->DetachCurrentThread(vm);
        return NULL;
    }
    void Java_Work_later(JNIEnv *env, jobject self) {
        (*env)->GetJavaVM(env, &vm);
        pthread_create(&(pthread_t){0}, NULL, call_back, (*env)->NewGlobalRef(env, self));
    }
"""


@pytest.fixture(scope="module")
def classes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("classes")
    (folder / "Work.java").write_text(source("Work", WORK))
    sources = [*AGENT.glob("core/*.java"), *AGENT.glob("jvm/*.java"), folder / "Work.java"]
    subprocess.run(["javac", "-J-XX:TieredStopAtLevel=1", "-d", folder, *sources], check=True)
    return folder


def answers(classes, words):
    """What the waits answer. One that takes its real time outlasts the test's patience."""
    options = FORCED, "--add-opens=java.base/jdk.internal.loader=ALL-UNNAMED"
    options += "-XX:TieredStopAtLevel=1", f"-Dlibrary={classes}/later.so"
    done = subprocess.run(
        ["java", *options, "-cp", classes, "callstar.jvm.JvmHost", "Work"],
        input="hello 1\n" + "".join(f"reset\ndo {FOREVER} {word}\n" for word in words),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        check=True,
    )
    assert "has been busy" not in done.stderr
    return re.findall(r"^(?:callback )?(done|quiet)\b", done.stdout.split("\nready")[1], re.M)


def test_no_wait_is_quiet_before_the_work_ends_and_none_takes_time_after(classes):
    kinds = "relay", "latch", "monitor", "interrupt", "join", "park", "timer", "send"
    words = [f"{kind} wait wait" for kind in kinds] * 20
    assert answers(classes, words) == ["done", "quiet"] * len(words)


def test_a_native_library_s_thread_is_waited_for(classes):
    include = Path(shutil.which("javac")).resolve().parents[1] / "include"
    (classes / "later.c").write_text(NATIVE_THREAD)
    flags = "-shared", "-fPIC", "-pthread", f"-I{include}", f"-I{include}/linux"
    subprocess.run(["cc", *flags, "-o", "later.so", "later.c"], cwd=classes, check=True)
    assert answers(classes, ["load wait"]) == ["done"]


@pytest.mark.parametrize("name", ["AsyncTask", "OkHttpCall"])
def test_a_bundled_purpose_gives_its_saved_typestate(name, tmp_path):
    link = f"android {name}Harness.java {FORCED}"
    assert learn(copy(name, tmp_path), tmp_path, "--link", link)[1] == read_typestate(saved(name))
