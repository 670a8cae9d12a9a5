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
        {"int", ".* .*(delay|milli|time|duration|period|interval).*", "100"},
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
        {"java.lang.String", ".* .*(path|file|dir).*", "file(\"data\").getPath()"},
        {"java.lang.String", ".*(host|address|server).*|connect.*", "\"127.0.0.1\""},
        {"java.lang.String", ".*", "\"text\""},
        {"java.lang.CharSequence", ".*", "\"text\""},
        {"java.lang.Object", ".*", "\"item\""},
        {"java.lang.Integer", ".*", "1"},
        {"java.lang.Long", ".*", "100L"},
        {"java.lang.Boolean", ".*", "true"},
        {"java.lang.Throwable", ".*", "new RuntimeException(\"on purpose\")"},
        {"java.lang.Exception", ".*", "new RuntimeException(\"on purpose\")"},
        {"java.io.File", ".*", "file(\"data\")"},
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
        {"java.nio.file.Path", ".*", "file(\"data\").toPath()"},
        {"java.time.Duration", ".*", "<java.time.Duration>.ofMillis(100)"},
        {"java.util.Date", ".*", "new <java.util.Date>(System.currentTimeMillis() + 100)"},
        {"java.util.Locale", ".*", "<java.util.Locale>.US"},
        {"java.util.Collection", ".*", "new <java.util.ArrayList>()"},
        {"java.util.List", ".*", "new <java.util.ArrayList>()"},
        {"java.util.Map", ".*", "new <java.util.HashMap>()"},
        {"java.util.Set", ".*", "new <java.util.HashSet>()"},
        {"java.util.concurrent.BlockingQueue", ".*",
            "new <java.util.concurrent.LinkedBlockingQueue>()"},
        {"java.util.concurrent.ThreadFactory", ".*",
            "<java.util.concurrent.Executors>.defaultThreadFactory()"},
        {"java.util.concurrent.TimeUnit", ".*", "<java.util.concurrent.TimeUnit>.MILLISECONDS"},
        {"android.content.Context", ".*", "context()"},
        {"android.net.Uri", ".*", "<android.net.Uri>.parse(url(200))"},
        {"android.os.Handler", ".*", "new <android.os.Handler>(" + LOOPER + ")"},
        {"android.os.Looper", ".*", LOOPER},
        {"android.os.Message", ".*", "<android.os.Message>.obtain()"},
    };

    private Samples() {}

    /** Null if there is none for the type. */
    static String find(Outline outline, String type, String method, String parameter) {
        String names = (method + " " + parameter).toLowerCase(Locale.ROOT);
        for (String[] row : ROWS) {
            if (row[0].equals(type) && names.matches(row[1])) {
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
