/* Sizes, time, the queue, connections and memory. */
#include "tests/http/client.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

TEST(the_body_limit_is_exact) {
    start_daemon(WORDS("--max-body", "1M"));
    const char *const *framings[] = {WORDS("Expect:"), WORDS("Expect: 100-continue"),
                                     WORDS("Transfer-Encoding: chunked", "Expect:")};
    for (size_t i = 0; i < COUNT_OF(framings); i++) {
        assert_contains(post("/v1/evaluate", padded_request(1 << 20), framings[i]).body, SMALL_ANSWER);
        assert_problem(post("/v1/evaluate", padded_request((1 << 20) + 1), framings[i]), 413, "body_too_large");
    }
    stop_daemon();
}

TEST(a_large_body_is_refused_before_it_is_sent) {
    start_daemon(NULL);
    int fd = begin_upload((size_t)1 << 40, "");
    assert_problem(read_response(fd), 413, "body_too_large");
    ck_assert_uint_eq(read_to_end(fd), 0);
    stop_daemon();
}

TEST(a_client_that_sends_before_it_listens_hears_the_refusal) {
    start_daemon(WORDS("--max-body", "1K"));
    const size_t sizes[] = {2000, 16 << 20};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        int fd = send_without_waiting(padded_request(sizes[i]));
        assert_problem(read_response(fd), 413, "body_too_large");
        close(fd);
    }
    stop_daemon();
}

TEST(the_configured_limits_reach_the_operations) {
    start_daemon(WORDS("--max-result", "10000", "--max-degree", "2", "--max-axes", "1", "--max-nesting", "5"));
    ck_assert_int_eq(post("/v1/evaluate", grid_request(10000), NULL).status, 200);
    response refusal = post("/v1/evaluate", grid_request(10001), NULL);
    assert_problem(refusal, 422, "result_too_large");
    assert_contains(refusal.body, "10000");
    const char *bodies[] = {
        "{\"spline\":{\"degree\":3,\"points\":[0,1,2,3]},\"at\":[0]}",
        "{\"spline\":{\"degrees\":[1,1],\"points\":[[[0],[1]],[[2],[3]]]},\"at\":[[0,0]]}",
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        ck_assert_int_eq(post("/v1/evaluate", bodies[i], NULL).status, 422);
    }
    assert_contains(post("/v1/evaluate", "{\"a\":{\"a\":{\"a\":{\"a\":{\"a\":{}}}}}}", NULL).body, "nest");
    stop_daemon();
}

TEST(a_request_can_only_shorten_the_deadline) {
    start_daemon(WORDS("--timeout", "50ms"));
    assert_problem(post("/v1/evaluate", endless_request("\"timeout_ms\":1e9,"), NULL), 504, "deadline_exceeded");
    stop_daemon();
    start_daemon(WORDS("--timeout", "1000"));
    assert_problem(post("/v1/evaluate", endless_request("\"timeout_ms\":5,"), NULL), 504, "deadline_exceeded");
    assert_still_answers();
    stop_daemon();
}

TEST(overload_sheds_long_jobs_serves_short_ones_and_recovers) {
    start_daemon(WORDS("--threads", "1", "--max-queue", "1", "--timeout", "1000"));
    const char *endless = endless_request("");
    int running = send_without_waiting(endless);
    await_metric("splined_jobs_running 1");
    int waiting = send_without_waiting(endless);
    await_metric("splined_queue_length 1");

    assert_problem(post("/v1/evaluate", endless, NULL), 503, "overloaded");
    assert_problem(post("/v1/evaluate", grid_request(1000000), NULL), 503, "overloaded");
    ck_assert_int_eq(get("/healthz", NULL).status, 200);
    ck_assert_int_eq(get("/readyz", NULL).status, 200);
    /* On a loaded machine a short job may miss its lane's deadline, and then it meets the full queue. */
    while (post("/v1/evaluate", grid_request(5000), NULL).status != 200) {
    }

    close(waiting);
    await_metric("splined_queue_length 0");
    await_metric("splined_jobs_running 1");
    close(running);
    await_metric("splined_requests_total{operation=\"evaluate\",status=\"499\"} 2");
    await_metric("splined_memory_used_bytes 0");
    ck_assert_int_eq(post("/v1/evaluate", grid_request(1000000), NULL).status, 200);
    stop_daemon();
}

TEST(a_client_that_only_stops_sending_has_not_left) {
    start_daemon(NULL);
    int fd = send_without_waiting(endless_request("\"timeout_ms\":200,"));
    shutdown(fd, SHUT_WR);
    response reply = read_response(fd);
    assert_problem(reply.status == 100 ? read_response(fd) : reply, 504, "deadline_exceeded");
    close(fd);
    stop_daemon();
}

TEST(an_abandoned_upload_frees_its_memory) {
    start_daemon(WORDS("--transfer-timeout", "1000"));
    int fd = begin_upload(8 << 20, "");
    write_text(fd, padded_request(1 << 20));
    close(fd);
    await_metric("splined_requests_total{operation=\"evaluate\",status=\"499\"} 1");
    await_metric("splined_memory_used_bytes 0");
    stop_daemon();
}

TEST(slow_uploads_time_out) {
    start_daemon(WORDS("--transfer-timeout", "50ms"));
    int stalled = begin_upload(100, "Origin: http://localhost:3000\r\n"), trickling = begin_upload(10 << 20, "");
    while (recv(trickling, &(char){0}, 1, MSG_PEEK | MSG_DONTWAIT) < 0) {
        send(trickling, " ", 1, MSG_NOSIGNAL);
    }
    assert_problem(read_response(trickling), 408, "request_timeout");
    response reply = read_response(stalled);
    assert_problem(reply, 408, "request_timeout");
    assert_contains(header_of(reply, "Access-Control-Allow-Origin"), "localhost:3000");
    read_to_end(stalled);
    read_to_end(trickling);
    stop_daemon();
}

TEST(slow_readers_are_dropped) {
    start_daemon(WORDS("--transfer-timeout", "200ms"));
    int fd = send_without_waiting(grid_request(4000000));
    await_log("\"status\":499");
    ck_assert_uint_lt(read_to_end(fd), (size_t)4000000 * 8);
    stop_daemon();
}

TEST(silent_and_unfinished_headers_are_dropped) {
    start_daemon(WORDS("--idle-timeout", "50ms"));
    int silent = open_socket(), unfinished = open_socket();
    send(unfinished, "GET /", 5, MSG_NOSIGNAL);
    ck_assert_uint_eq(read_to_end(silent), 0);
    ck_assert_uint_eq(read_to_end(unfinished), 0);
    stop_daemon();
}

TEST(surplus_connections_are_told_so) {
    start_daemon(WORDS("--max-connections", "1"));
    int holder = send_without_waiting(SMALL_REQUEST);
    ck_assert_int_eq(read_response(holder).status, 200);
    assert_problem(post("/v1/evaluate", SMALL_REQUEST, NULL), 503, "overloaded");
    ck_assert_int_eq(get("/healthz", NULL).status, 200);
    close(holder);
    while (post("/v1/evaluate", SMALL_REQUEST, NULL).status != 200) {
    }
    stop_daemon();
}

TEST(one_budget_covers_bodies_jobs_and_replies) {
    start_daemon(WORDS("--max-memory", "16M"));
    assert_problem(post("/v1/evaluate", padded_request(17 << 20), NULL), 413, "body_too_large");
    assert_problem(post("/v1/evaluate", grid_request(3000000), NULL), 422, "result_too_large");
    assert_problem(post("/v1/evaluate", grid_request(1500000), NULL), 422, "result_too_large");

    int idle = begin_upload(12 << 20, ""), holder = begin_upload(12 << 20, "");
    write_text(idle, "{");
    write_text(holder, padded_request(11 << 20));
    while (post("/v1/evaluate", grid_request(300000), NULL).status != 503) {
    }
    assert_problem(post("/v1/evaluate", padded_request(8 << 20), NULL), 503, "overloaded");
    assert_still_answers();
    close(holder);
    await_metric("splined_requests_in_flight 1");
    ck_assert_int_eq(post("/v1/evaluate", grid_request(300000), NULL).status, 200);
    close(idle);
    stop_daemon();
}

/* The sanitizers need terabytes of addresses. */
#ifndef SPL_SANITIZED
TEST(the_budget_follows_a_limit_on_address_space) {
    address_space_limit = 160 << 20;
    start_daemon(WORDS("--threads", "2", "--network-threads", "2"));
    assert_contains(get("/v1/info", NULL).body, "\"max_memory\":83886080");
    assert_problem(post("/v1/evaluate", padded_request(90 << 20), NULL), 413, "body_too_large");
    assert_problem(post("/v1/evaluate", grid_request(60000000), NULL), 422, "result_too_large");
    assert_problem(post("/v1/evaluate", grid_request(8000000), NULL), 422, "result_too_large");
    ck_assert_int_eq(post("/v1/evaluate", grid_request(1000000), NULL).status, 200);
    stop_daemon();
}
#endif
