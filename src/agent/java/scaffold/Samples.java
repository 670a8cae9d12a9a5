package callstar.scaffold;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Values for the platform's common parameter types. Every address is one that the harness serves.
 */
final class Samples {
    private static final String LOOPBACK = "<java.net.InetAddress>.getLoopbackAddress()";
    private static final String PORT = "<java.net.URI>.create(url(200)).getPort()";
    private static final String ADDRESS = "new <java.net.InetSocketAddress>(" + LOOPBACK + ", ";
    private static final String LOOPER = "<android.os.Looper>.getMainLooper()";
    private static final String TIME = "(delay|milli|time|duration|period|interval)";
    private static final String FOLDER = "file(\"data\").getParentFile()";
    private static final String IS_FOLDER = ".* .*(dir|folder).*";
    private static final String IS_NEW = ".*(database|db|dest|target).*";
    private static final String OPEN = "<java.nio.file.StandardOpenOption>";
    private static final String WATCHES = "\\w*(observ|watch|monitor)\\w*";
    private static final String MEDIA =
        ".*(datasource|audio|sound|media|video)\\w* .*(path|file).*";
    private static final String NOW = "<android.os.SystemClock>.uptimeMillis()";
    private static final String SERVES = "(bind|listen|\\w*server)\\w* .*";

    /**
     * A type, a pattern for "METHOD PARAMETER" in lower case, and a value with its classes in angle
     * brackets. The first row that fits counts. Times are 100 ms, well within a wait.
     */
    private static final String[][] ROWS = {
        {"boolean", ".*", "true"},
        {"byte", ".*", "(byte) 1"},
        {"char", ".*", "'a'"},
        {"short", ".*", "(short) 1"},
        {"int", "(?=" + SERVES + ").*port", "0"},
        {"int", ".*port", PORT},
        {"int", ".* .*" + TIME + ".*|.*" + TIME + ".* arg\\d", "100"},
        {"int", ".* .*(flag|index|off|pos|resid|theme).*", "0"},
        {"int", ".* .*(capacity|buffer).*", "64"},
        {"int", ".*", "1"},
        {"long", ".*", "100L"},
        {"float", ".*", "1f"},
        {"double", ".*", "1.0"},
        {"byte[]", ".*", "new byte[16]"},
        {"char[]", ".*", "new char[16]"},
        {"int[]", ".*", "new int[] {0, 1}"},
        {"float[]", ".*", "new float[] {0, 1}"},
        {"java.lang.String", ".*(url|uri|endpoint).*", "url(200)"},
        {"java.lang.String", MEDIA, "wav(100).getPath()"},
        {"java.lang.String", IS_FOLDER + "|" + WATCHES + " .*path.*", FOLDER + ".getPath()"},
        {"java.lang.String", ".* .*(path|file).*", "sample.getPath()"},
        {"java.lang.String", ".*(host|address|server).*|connect.*", "\"127.0.0.1\""},
        {"java.lang.String", ".*", "\"text\""},
        {"java.lang.CharSequence", ".*", "\"text\""},
        {"java.lang.Object", ".*", "\"item\""},
        {"java.lang.Void", ".*", "null"},
        {"java.lang.Integer", ".*", "1"},
        {"java.lang.Long", ".*", "100L"},
        {"java.lang.Boolean", ".*", "true"},
        {"java.lang.Throwable", ".*", "new RuntimeException(\"on purpose\")"},
        {"java.lang.Exception", ".*", "new RuntimeException(\"on purpose\")"},
        {"java.io.File", IS_FOLDER + "|" + WATCHES + ".*", FOLDER},
        {"java.io.File", IS_NEW, "file(\"new\")"},
        {"java.io.File", ".*", "sample"},
        {"java.io.InputStream", ".*", "new <java.io.ByteArrayInputStream>(new byte[16])"},
        {"java.io.OutputStream", ".*", "new <java.io.ByteArrayOutputStream>()"},
        {"java.io.Reader", ".*", "new <java.io.StringReader>(\"text\")"},
        {"java.io.Writer", ".*", "new <java.io.StringWriter>()"},
        {"java.net.InetAddress", ".*", LOOPBACK},
        {"java.net.SocketAddress", SERVES, ADDRESS + "0)"},
        {"java.net.SocketAddress", ".*", ADDRESS + PORT + ")"},
        {"java.net.InetSocketAddress", SERVES, ADDRESS + "0)"},
        {"java.net.InetSocketAddress", ".*", ADDRESS + PORT + ")"},
        {"java.net.URI", ".*", "<java.net.URI>.create(url(200))"},
        {"java.net.URL", ".*", "<java.net.URI>.create(url(200)).toURL()"},
        {"java.nio.ByteBuffer", ".*", "<java.nio.ByteBuffer>.allocate(16)"},
        {"java.nio.charset.Charset", ".*", "<java.nio.charset.StandardCharsets>.UTF_8"},
        {"java.nio.file.Path", IS_FOLDER + "|" + WATCHES + ".*", FOLDER + ".toPath()"},
        {"java.nio.file.Path", IS_NEW, "file(\"new\").toPath()"},
        {"java.nio.file.Path", ".*", "sample.toPath()"},
        {"java.nio.file.OpenOption[]", ".*", OPEN + ".READ, " + OPEN + ".WRITE"},
        {"java.time.Duration", ".*", "<java.time.Duration>.ofMillis(100)"},
        {"java.util.Date", ".*", "new <java.util.Date>(System.currentTimeMillis() + 100)"},
        {"java.util.Locale", ".*", "<java.util.Locale>.US"},
        {"java.util.Map", ".*", "new <java.util.HashMap>()"},

        {"java.util.concurrent.BlockingQueue", ".*",
            "new <java.util.concurrent.LinkedBlockingQueue>()"},
        {"java.util.concurrent.ThreadFactory", ".*",
            "<java.util.concurrent.Executors>.defaultThreadFactory()"},
        {"java.util.concurrent.TimeUnit", ".*", "<java.util.concurrent.TimeUnit>.MILLISECONDS"},
        {"android.content.Context", ".*", "context()"},
        {"android.net.Uri", ".*", "<android.net.Uri>.parse(url(200))"},
        {"android.os.Handler", ".*", "new <android.os.Handler>(" + LOOPER + ")"},
        {"android.os.Looper", ".*", LOOPER},
        {"android.view.View", ".*", "new <android.view.View>(context())"},
        {"android.view.MotionEvent", ".*",
            "<android.view.MotionEvent>.obtain(" + NOW + ", " + NOW
                + ", <android.view.MotionEvent>.ACTION_DOWN, 1f, 1f, 0)"},
        {"android.view.ViewGroup", ".*", "new <android.widget.FrameLayout>(context())"},
        {"android.os.Bundle", ".*", "new <android.os.Bundle>()"},
        {"android.os.Message", ".*", "<android.os.Message>.obtain()"},
    };

    private Samples() {}

    /** What stands for a sample that the call has already, so that old and new values differ. */
    static String another(String value) {
        return value.matches("\"(item|text)\"") ? "\"other\"" : value;
    }

    /** Null if there is none for the type. */
    static String find(Outline outline, String type, String method, String parameter) {
        String names = (method + " " + parameter).toLowerCase(Locale.ROOT);
        for (String[] row : ROWS) {
            if (row[0].equals(type) && names.matches(row[1])) {
                if (row[2].startsWith("sample")) {
                    outline.declare("sample",
                        "    final " + outline.name("java.io.File")
                            + " sample = " + outline.name("java.nio.file.Files")
                            + ".write(file(\"data\").toPath(), \"text\\n\".getBytes()).toFile();");
                }
                Matcher classes = Pattern.compile("<([\\w.]+)>").matcher(row[2]);
                StringBuffer value = new StringBuffer();
                while (classes.find()) {
                    classes.appendReplacement(value, outline.name(classes.group(1)));
                }
                return classes.appendTail(value).toString();
            }
        }
        return null;
    }
}
