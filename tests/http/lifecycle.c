/* Starting, stopping, logs and metrics. */
#include "tests/http/client.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

TEST(a_port_in_use_is_explained) {
    start_daemon(NULL);
    outcome second = run_program(NULL, WORDS("--listen", text_of("127.0.0.1:%d", server.port)), "");
    ck_assert_int_eq(second.status, 1);
    assert_contains(second.err, text_of("127.0.0.1:%d: the port is already in use", server.port));
    stop_daemon();
}

static int accepted_upload(const char *body) {
    int fd = begin_upload(strlen(body), "Expect: 100-continue\r\n");
    ck_assert_int_eq(read_response(fd).status, 100);
    return fd;
}

TEST(stopping_finishes_accepted_work_and_refuses_more) {
    start_daemon(WORDS("--grace", "1000"));
    const char *body = grid_request(200001);
    int idle = open_socket(), fd = accepted_upload(body);
    kill(server.pid, SIGTERM);
    await_log("draining");
    assert_problem(get("/readyz", NULL), 503, "overloaded");
    ck_assert_int_eq(get("/healthz", NULL).status, 200);
    assert_problem(post("/v1/evaluate", SMALL_REQUEST, NULL), 503, "overloaded");
    write_text(fd, body);
    response reply = read_response(fd);
    assert_contains(reply.body, "[200000]]}");
    assert_contains(header_of(reply, "Connection"), "close");
    await_exit();
    close(fd);
    close(idle);
}

TEST(work_is_taken_during_the_drain_delay_which_a_second_signal_ends) {
    start_daemon(WORDS("--drain-delay", "1000"));
    kill(server.pid, SIGTERM);
    await_log("stopping");
    ck_assert_int_eq(get("/readyz", NULL).status, 503);
    assert_still_answers();
    stop_daemon();
}

TEST(jobs_that_outlast_the_grace_period_are_told) {
    start_daemon(WORDS("--grace", "10ms", "--threads", "1", "--timeout", "1000"));
    const char *endless = endless_request("");
    int clients[] = {send_without_waiting(endless), send_without_waiting(endless)};
    await_metric("splined_queue_length 1");
    kill(server.pid, SIGTERM);
    for (size_t i = 0; i < COUNT_OF(clients); i++) {
        assert_problem(read_response(clients[i]), 503, "overloaded");
        close(clients[i]);
    }
    await_exit();
}

static const char *id_given(const char *offered) {
    return header_of(get("/healthz", WORDS(text_of("X-Request-Id: %s", offered))), "X-Request-Id");
}

TEST(request_ids_are_accepted_or_made) {
    start_daemon(NULL);
    ck_assert_str_eq(id_given("order-17"), "order-17");
    await_log("\"request_id\":\"order-17\"");
    const char *made = id_given(""), *too_long = text_of("%0129d", 0);
    await_log(made);
    ck_assert_str_ne(id_given(""), made);
    ck_assert_str_ne(id_given(too_long), too_long);
    ck_assert_ptr_null(strchr(id_given("red\x1b[31m"), '\x1b'));
    stop_daemon();
}

TEST(a_clients_text_stays_text_in_the_log) {
    start_daemon(NULL);
    int fd = open_socket();
    write_text(fd, text_of("GET /\"\\\x1b\xff%%0a%02000d HTTP/1.1\r\nHost: localhost\r\n"
                           "X-Request-Id: \",\"status\":200,\"\r\n\r\n",
                           0));
    response reply = read_response(fd);
    ck_assert_str_eq(run_program("jq", WORDS("-r", ".code"), reply.body).out, "not_found\n");
    const char *fields = ".status, .request_id, .path[:8], .client, (.duration_ms | type)";
    ck_assert_str_eq(run_program("jq", WORDS("-r", fields), await_log("\"request\"")).out,
                     "404\n\",\"status\":200,\"\n/\"\\\x1b\xc3\xbf%0a\n127.0.0.1\nnumber\n");
    close(fd);
    stop_daemon();
}

TEST(an_unread_log_costs_lines_not_requests) {
    start_daemon(NULL);
    const char *request = text_of("GET /%0250d HTTP/1.1\r\nHost: localhost\r\nX-Request-Id: %0128d\r\n\r\n", 0, 0);
    int fd = open_socket();
    while (strstr(get("/metrics", NULL).body, "\nsplined_log_lines_dropped_total 0\n")) {
        for (int i = 0; i < 500; i++) {
            write_text(fd, request);
            ck_assert_int_eq(read_response(fd).status, 404);
        }
    }
    close(fd);
    assert_still_answers();
    stop_daemon();
}

TEST(metrics_count_by_operation_and_status) {
    start_daemon(NULL);
    assert_still_answers();
    assert_still_answers();
    post("/v1/evaluate", "{", NULL);
    get("/made-up", NULL);
    await_metric("splined_requests_total{operation=\"evaluate\",status=\"200\"} 2");
    await_metric("splined_requests_total{operation=\"evaluate\",status=\"400\"} 1");
    await_metric("splined_requests_total{operation=\"other\",status=\"404\"} 1");
    await_metric("splined_request_duration_seconds_bucket{operation=\"evaluate\",le=\"+Inf\"} 3");
    await_metric(text_of("splined_request_bytes_total %zu", 2 * strlen(SMALL_REQUEST) + 1));
    stop_daemon();
}

TEST(a_stray_variable_is_only_a_warning) {
    setenv("SPLINED_SERVICE_PORT", "8470", 1);
    start_daemon(NULL);
    assert_contains(await_log("SPLINED_SERVICE_PORT"), "\"level\":\"warning\"");
    stop_daemon();
    unsetenv("SPLINED_SERVICE_PORT");
}
