#include "scaffold/default_args.h"

#include <stddef.h>
#include <string.h>

#include "base/xalloc.h"

#define LOOPBACK "<java.net.InetAddress>.getLoopbackAddress()"
#define MAIN_LOOPER "<android.os.Looper>.getMainLooper()"

/* The first row that fits counts. Times are 100 ms, well within the purpose's timeout. */
static const struct {
    const char *type, *in_name, *value;
} defaults[] = {
    {"boolean", "", "false"},
    {"byte", "", "(byte) 1"},
    {"char", "", "'a'"},
    {"short", "", "(short) 1"},
    {"int", "delay", "100"},
    {"int", "milli", "100"},
    {"int", "time", "100"},
    {"int", "flag", "0"},
    {"int", "index", "0"},
    {"int", "off", "0"},
    {"int", "port", "0"},
    {"int", "pos", "0"},
    {"int", "", "1"},
    {"long", "", "100L"},
    {"float", "", "1f"},
    {"double", "", "1.0"},
    {"byte[]", "", "new byte[16]"},
    {"char[]", "", "new char[16]"},
    {"java.lang.String", "url", "url(200)"},
    {"java.lang.String", "uri", "url(200)"},
    {"java.lang.String", "path", "file(\"data\").getPath()"},
    {"java.lang.String", "file", "file(\"data\").getPath()"},
    {"java.lang.String", "host", "\"127.0.0.1\""},
    {"java.lang.String", "", "\"text\""},
    {"java.lang.CharSequence", "", "\"text\""},
    {"java.lang.Object", "", "(Object) \"item\""},
    {"java.lang.Throwable", "", "new RuntimeException(\"on purpose\")"},
    {"java.lang.Exception", "", "new RuntimeException(\"on purpose\")"},
    {"java.io.File", "", "file(\"data\")"},
    {"java.io.InputStream", "", "new <java.io.ByteArrayInputStream>(new byte[16])"},
    {"java.io.OutputStream", "", "new <java.io.ByteArrayOutputStream>()"},
    {"java.io.Reader", "", "new <java.io.StringReader>(\"text\")"},
    {"java.io.Writer", "", "new <java.io.StringWriter>()"},
    {"java.net.InetAddress", "", LOOPBACK},
    {"java.net.SocketAddress", "", "new <java.net.InetSocketAddress>(" LOOPBACK ", 0)"},
    {"java.net.InetSocketAddress", "", "new <java.net.InetSocketAddress>(" LOOPBACK ", 0)"},
    {"java.net.URI", "", "<java.net.URI>.create(url(200))"},
    {"java.net.URL", "", "<java.net.URI>.create(url(200)).toURL()"},
    {"java.nio.ByteBuffer", "", "<java.nio.ByteBuffer>.allocate(16)"},
    {"java.nio.charset.Charset", "", "<java.nio.charset.StandardCharsets>.UTF_8"},
    {"java.nio.file.Path", "", "file(\"data\").toPath()"},
    {"java.time.Duration", "", "<java.time.Duration>.ofMillis(100)"},
    {"java.util.Date", "", "new <java.util.Date>(System.currentTimeMillis() + 100)"},
    {"java.util.Locale", "", "<java.util.Locale>.US"},
    {"java.util.Collection", "", "new <java.util.ArrayList>()"},
    {"java.util.List", "", "new <java.util.ArrayList>()"},
    {"java.util.Map", "", "new <java.util.HashMap>()"},
    {"java.util.Set", "", "new <java.util.HashSet>()"},
    {"java.util.concurrent.BlockingQueue", "", "new <java.util.concurrent.LinkedBlockingQueue>()"},
    {"java.util.concurrent.Executor", "", "(<java.util.concurrent.Executor>) Runnable::run"},
    {"java.util.concurrent.TimeUnit", "", "<java.util.concurrent.TimeUnit>.MILLISECONDS"},
    {"android.content.Context", "", "context()"},
    {"android.net.Uri", "", "<android.net.Uri>.parse(url(200))"},
    {"android.os.Handler", "", "new <android.os.Handler>(" MAIN_LOOPER ")"},
    {"android.os.Looper", "", MAIN_LOOPER},
    {"android.os.Message", "", "<android.os.Message>.obtain()"},
};

const char *default_args_for(const char *type, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(defaults); i++)
        if (strcmp(defaults[i].type, type) == 0 && strcasestr(name, defaults[i].in_name))
            return defaults[i].value;
    return NULL;
}
