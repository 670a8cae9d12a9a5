/* One TCP handle of libuv, and a socket on loopback that only listens. */
#include <callstar.h>
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

static uv_loop_t loop;
static union uv_any_handle client;
static struct sockaddr address;
static int listener;

/* A request has to live until its callback, which frees it. */
static void *new_request(void)
{
    void *request = malloc(sizeof(union uv_any_req));
    if (!request)
        callstar_fail("out of memory");
    return request;
}

static bool submitted(void *request, int status)
{
    if (status == 0)
        return true;
    free(request);
    return callstar_err("%s", uv_err_name(status));
}

static void finished(void *request, const char *callback, int status)
{
    free(request);
    callstar_report(callback, "status", status == 0 ? "ok" : uv_err_name(status));
}

static void on_connect(uv_connect_t *request, int status)
{
    finished(request, "connect_cb", status);
}

static void on_write(uv_write_t *request, int status)
{
    finished(request, "write_cb", status);
}

static void on_shutdown(uv_shutdown_t *request, int status)
{
    finished(request, "shutdown_cb", status);
}

static void on_close(uv_handle_t *handle)
{
    (void)handle;
    callstar_report("close_cb");
}

void harness_setup(void)
{
    callstar_system("libuv %s, against a socket on loopback", uv_version_string());
}

void harness_reset(void)
{
    uv_ip4_addr("127.0.0.1", 0, (struct sockaddr_in *)&address);
    listener = socket(AF_INET, SOCK_STREAM, 0);
    if (listener < 0 || bind(listener, &address, sizeof address) != 0 || listen(listener, 1) != 0 ||
        getsockname(listener, &address, &(socklen_t){sizeof address}) != 0)
        callstar_fail("cannot listen on loopback: %s", strerror(errno));
    if (uv_loop_init(&loop) != 0 || uv_tcp_init(&loop, &client.tcp) != 0)
        callstar_fail("cannot make a loop and a handle");
}

void harness_teardown(void)
{
    close(listener);
    if (!uv_is_closing(&client.handle))
        uv_close(&client.handle, NULL);
    uv_run(&loop, UV_RUN_DEFAULT);
    uv_loop_close(&loop);
}

/* On loopback the kernel has answered before a call returns, so the loop has nothing to wait for.
 */
void harness_poll(int ms)
{
    uv_run(&loop, UV_RUN_NOWAIT);
    poll(NULL, 0, ms > 0 ? 1 : 0);
}

CALLIN(connect)
{
    uv_connect_t *request = new_request();
    return submitted(request, uv_tcp_connect(request, &client.tcp, &address, on_connect));
}

CALLIN(write)
{
    uv_write_t *request = new_request();
    uv_buf_t text = uv_buf_init("hello", 5);
    return submitted(request, uv_write(request, &client.stream, &text, 1, on_write));
}

CALLIN(shutdown)
{
    uv_shutdown_t *request = new_request();
    return submitted(request, uv_shutdown(request, &client.stream, on_shutdown));
}

CALLIN(close)
{
    uv_close(&client.handle, on_close);
    return true;
}
