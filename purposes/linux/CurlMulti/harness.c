/* One transfer in libcurl's multi interface, from a server on loopback in this same thread. */
#include <arpa/inet.h>
#include <callstar.h>
#include <curl/curl.h>
#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static CURLM *multi;
static CURL *easy;
static int server, client = -1;

static void hang_up(void)
{
    callstar_unwatch(client);
    if (client >= 0)
        close(client);
    client = -1;
}

static void on_request(void *unused)
{
    (void)unused;
    static const char head[] = "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 2\r\n\r\n";
    char request[1024];
    if (read(client, request, sizeof request) > 0)
        send(client, head, strlen(head), MSG_NOSIGNAL);
    else
        hang_up();
}

static void send_body(void *unused)
{
    (void)unused;
    send(client, "hi", 2, MSG_NOSIGNAL);
    hang_up();
}

static void on_connection(void *unused)
{
    (void)unused;
    hang_up();
    client = accept(server, NULL, NULL);
    callstar_watch(client, on_request, NULL);
}

static long start_server(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    server = socket(AF_INET, SOCK_STREAM, 0);
    if (server < 0 || bind(server, (struct sockaddr *)&address, sizeof address) != 0 ||
        listen(server, SOMAXCONN) != 0 ||
        getsockname(server, (struct sockaddr *)&address, &(socklen_t){sizeof address}) != 0)
        callstar_fail("cannot listen on loopback: %s", strerror(errno));
    callstar_watch(server, on_connection, NULL);
    return ntohs(address.sin_port);
}

/* The body is held back until the header has arrived, so that a callin can come between them. */
static size_t on_header(char *line, size_t size, size_t count, void *unused)
{
    (void)unused;
    if (line[0] == '\r') {
        callstar_report("header");
        callstar_after(0, send_body, NULL);
    }
    return size * count;
}

static size_t on_data(char *bytes, size_t size, size_t count, void *unused)
{
    (void)bytes, (void)unused;
    callstar_report("data", "bytes", callstar_number(size * count));
    return size * count;
}

void harness_setup(void)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    callstar_system("libcurl %s, against a server on loopback",
                    curl_version_info(CURLVERSION_NOW)->version);
}

void harness_reset(void)
{
    multi = curl_multi_init();
    easy = curl_easy_init();
    curl_easy_setopt(easy, CURLOPT_URL, "http://127.0.0.1/");
    curl_easy_setopt(easy, CURLOPT_PORT, start_server());
    curl_easy_setopt(easy, CURLOPT_PROXY, "");
    curl_easy_setopt(easy, CURLOPT_HEADERFUNCTION, on_header);
    curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, on_data);
}

void harness_teardown(void)
{
    curl_multi_remove_handle(multi, easy);
    curl_easy_cleanup(easy);
    curl_multi_cleanup(multi);
    hang_up();
    close(server);
}

void harness_poll(int ms)
{
    int count;
    CURLMsg *message = curl_multi_info_read(multi, &count);
    if (message)
        callstar_report(message->data.result == CURLE_OK ? "done" : "failed", "result",
                        curl_easy_strerror(message->data.result));
    else if (curl_multi_poll(multi, NULL, 0, ms, NULL) == CURLM_OK)
        curl_multi_perform(multi, &count);
    else
        usleep((useconds_t)ms * 1000);
}

static bool checked(CURLMcode code)
{
    return code == CURLM_OK || callstar_err("%s", curl_multi_strerror(code));
}

static bool pause_transfer(int directions)
{
    CURLcode code = curl_easy_pause(easy, directions);
    return code == CURLE_OK || callstar_err("%s", curl_easy_strerror(code));
}

CALLIN(add_handle)
{
    return checked(curl_multi_add_handle(multi, easy));
}

CALLIN(remove_handle)
{
    return checked(curl_multi_remove_handle(multi, easy));
}

CALLIN(pause)
{
    return pause_transfer(CURLPAUSE_ALL);
}

CALLIN(unpause)
{
    return pause_transfer(CURLPAUSE_CONT);
}

/* The pointer is cleared, since the use of a freed handle has no one answer. */
CALLIN(multi_cleanup)
{
    CURLMcode code = curl_multi_cleanup(multi);
    multi = NULL;
    return checked(code);
}
