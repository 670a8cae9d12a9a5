/* One libmosquitto client, against a real broker that this harness starts on loopback. */
#include <arpa/inet.h>
#include <callstar.h>
#include <errno.h>
#include <fcntl.h>
#include <mosquitto.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum {
    KEEPALIVE_SECONDS = 60
};

static struct sockaddr_in address;
static pid_t broker;
static struct mosquitto *client;
static int client_side = -1, broker_side = -1; /* the two ends of the relay */
static char topic[32]; /* a new one for each run, so that no late message gets through */

static void choose_port(void)
{
    address = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof address) != 0 ||
        getsockname(fd, (struct sockaddr *)&address, &(socklen_t){sizeof address}) != 0)
        callstar_fail("cannot find a free port: %s", strerror(errno));
    close(fd);
}

static void check_broker(void)
{
    if (waitpid(broker, NULL, WNOHANG) != 0)
        callstar_fail("the broker has ended; is the package mosquitto installed?");
}

static bool broker_listens(void)
{
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    bool listens = fd >= 0 && connect(fd, (struct sockaddr *)&address, sizeof address) == 0;
    close(fd);
    return listens;
}

static void start_broker(void)
{
    FILE *settings = tmpfile();
    if (!settings || (broker = fork()) < 0)
        callstar_fail("cannot start the broker: %s", strerror(errno));
    if (broker == 0) {
        /* As root it would change its user, and so forget to die with this process. */
        fprintf(settings,
                "listener %d 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
                "log_type error\nuser root\n",
                ntohs(address.sin_port));
        fseek(settings, 0, SEEK_SET); /* On macOS, /dev/stdin shares the position. */
        dup2(fileno(settings), STDIN_FILENO);
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
        execlp("mosquitto", "mosquitto", "-c", "/dev/stdin", NULL);
        execl("/usr/sbin/mosquitto", "mosquitto", "-c", "/dev/stdin", NULL);
        execl("/opt/homebrew/sbin/mosquitto", "mosquitto", "-c", "/dev/stdin", NULL);
        execl("/usr/local/sbin/mosquitto", "mosquitto", "-c", "/dev/stdin", NULL);
        _exit(1);
    }
    fclose(settings);
    for (; !broker_listens(); usleep(5000))
        check_broker();
}

static void relay_to_broker(void *data)
{
    (void)data;
    char bytes[512];
    ssize_t len = read(client_side, bytes, sizeof bytes);
    if (len <= 0 || write(broker_side, bytes, (size_t)len) != len)
        callstar_unwatch(client_side);
}

static void relay_to_client(void *data)
{
    (void)data;
    char byte;
    if (read(broker_side, &byte, 1) != 1 || write(client_side, &byte, 1) != 1) {
        callstar_unwatch(broker_side);
        shutdown(client_side, SHUT_WR);
    }
    mosquitto_loop(client, 0, 1);
}

/* Since version 2.1 the library handles every packet that has arrived in one turn of its loop, so
 * timing would decide how many callbacks come before the next callin. The relay passes the broker's
 * bytes on one at a time, which makes it one packet for each wait in every version. */
static void insert_relay(void)
{
    int pair[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, pair) != 0)
        callstar_fail("cannot make the relay: %s", strerror(errno));
    broker_side = dup(mosquitto_socket(client));
    client_side = pair[0];
    fcntl(pair[1], F_SETFL, O_NONBLOCK);
    dup2(pair[1], mosquitto_socket(client));
    close(pair[1]);
    callstar_watch(client_side, relay_to_broker, NULL);
    callstar_watch(broker_side, relay_to_client, NULL);
}

static void remove_relay(void)
{
    callstar_unwatch(client_side);
    callstar_unwatch(broker_side);
    close(client_side);
    close(broker_side);
    client_side = broker_side = -1;
}

static void on_connect(struct mosquitto *self, void *data, int code)
{
    (void)self, (void)data;
    callstar_report("on_connect", "code", callstar_number(code));
}

static void on_disconnect(struct mosquitto *self, void *data, int code)
{
    (void)self, (void)data;
    callstar_report("on_disconnect", "code", callstar_number(code));
}

static void on_publish(struct mosquitto *self, void *data, int id)
{
    (void)self, (void)data, (void)id;
    callstar_report("on_publish");
}

static void on_subscribe(struct mosquitto *self, void *data, int id, int count, const int *granted)
{
    (void)self, (void)data, (void)id, (void)count, (void)granted;
    callstar_report("on_subscribe");
}

static void on_message(struct mosquitto *self, void *data, const struct mosquitto_message *message)
{
    (void)self, (void)data, (void)message;
    callstar_report("on_message");
}

void harness_setup(void)
{
    int major, minor, revision;
    signal(SIGPIPE, SIG_IGN);
    mosquitto_lib_init();
    mosquitto_lib_version(&major, &minor, &revision);
    callstar_system("libmosquitto %d.%d.%d, against mosquitto on loopback", major, minor, revision);
    choose_port();
    start_broker();
}

void harness_reset(void)
{
    static unsigned runs;
    check_broker();
    snprintf(topic, sizeof topic, "run/%u", ++runs);
    client = mosquitto_new(NULL, true, NULL);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_connect_callback_set(client, on_connect);
    mosquitto_disconnect_callback_set(client, on_disconnect);
    mosquitto_publish_callback_set(client, on_publish);
    mosquitto_subscribe_callback_set(client, on_subscribe);
    mosquitto_message_callback_set(client, on_message);
}

void harness_teardown(void)
{
    mosquitto_destroy(client);
    remove_relay();
}

void harness_poll(int ms)
{
    if (mosquitto_loop(client, ms, 1) != MOSQ_ERR_SUCCESS)
        usleep((useconds_t)ms * 1000);
}

static bool checked(int code)
{
    return code == MOSQ_ERR_SUCCESS || callstar_err("%s", mosquitto_strerror(code));
}

CALLIN(connect)
{
    remove_relay();
    int code = mosquitto_connect(client, "127.0.0.1", ntohs(address.sin_port), KEEPALIVE_SECONDS);
    if (code == MOSQ_ERR_SUCCESS)
        insert_relay();
    return checked(code);
}

CALLIN(subscribe)
{
    return checked(mosquitto_subscribe(client, NULL, topic, 0));
}

CALLIN(publish)
{
    return checked(mosquitto_publish(client, NULL, topic, 2, "hi", 1, false));
}

CALLIN(disconnect)
{
    return checked(mosquitto_disconnect(client));
}
