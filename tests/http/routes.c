/* The contract's routes, headers and errors. */
#include "tests/http/client.h"

#include <math.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include <zlib.h>

TEST(the_service_describes_itself) {
    start_daemon(WORDS("--max-body", "3M", "--timeout", "2.5"));
    ck_assert_int_eq(get("/healthz", NULL).status, 200);
    ck_assert_int_eq(get("/readyz?from=probe", NULL).status, 200);
    assert_contains(get("/openapi.json", NULL).body, "\"openapi\"");
    const char *facts = "[.version, .limits.max_body, .limits.timeout, (.operations | index(\"evaluate\") != null)]";
    ck_assert_str_eq(run_program("jq", WORDS("-c", facts), get("/v1/info", NULL).body).out,
                     "[\"" SPL_VERSION "\",3145728,2.5,true]\n");
    stop_daemon();
}

TEST(the_page_has_a_strict_policy) {
    start_daemon(NULL);
    response page = get("/", NULL), head = send_bytes("HEAD", "/", NULL, 0, NULL);
    assert_contains(header_of(page, "Content-Type"), "text/html");
    assert_contains(header_of(page, "Content-Security-Policy"), "default-src 'none'");
    assert_contains(page.body, "</html>");
    ck_assert_str_eq(header_of(head, "Content-Length"), text_of("%zu", page.size));
    stop_daemon();
}

TEST(replies_carry_their_timing) {
    start_daemon(NULL);
    regex_t form;
    regcomp(&form, "^parse;dur=[0-9]+\\.[0-9]{3}, queue;dur=[0-9.]+, compute;dur=[0-9.]+, write;dur=[0-9.]+$",
            REG_EXTENDED);
    const char *bodies[] = {SMALL_REQUEST, grid_request(100000), "{"};
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        const char *timing = header_of(post("/v1/evaluate", bodies[i], NULL), "Server-Timing");
        ck_assert_msg(timing && regexec(&form, timing, 0, NULL, 0) == 0, "%s", timing);
    }
    regfree(&form);
    stop_daemon();
}

TEST(mistakes_are_problems) {
    start_daemon(NULL);
    assert_problem(post("/v1/evalute", SMALL_REQUEST, NULL), 404, "not_found");
    assert_problem(get("/healthz%00.txt", NULL), 404, "not_found");
    assert_problem(post("/v1/evaluate", "", NULL), 400, "malformed_json");
    assert_problem(post("/v1/evaluate", "{\"splin\":1}", NULL), 422, "unknown_field");
    assert_problem(post("/v1/evaluate", SMALL_REQUEST, WORDS("Content-Encoding: br")), 415, "unsupported_encoding");
    response wrong = get("/v1/evaluate", NULL);
    assert_problem(wrong, 405, "method_not_allowed");
    assert_contains(header_of(wrong, "Allow"), "POST");
    assert_contains(header_of(post("/healthz", "{}", NULL), "Allow"), "GET");
    stop_daemon();
}

TEST(ambiguous_framing_is_refused) {
    start_daemon(NULL);
    const char *framings[] = {"Transfer-Encoding: gzip\r\n", "Transfer-Encoding: chunked\r\n", "Content-Length: 7\r\n"};
    for (size_t i = 0; i < COUNT_OF(framings); i++) {
        int fd = begin_upload(5, framings[i]);
        ck_assert_int_eq(read_response(fd).status, 400);
        read_to_end(fd);
    }
    int fd = open_socket();
    write_text(fd,
               "POST /v1/evaluate HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{\r\nzz\r\n");
    ck_assert_int_eq(read_response(fd).status, 400);
    read_to_end(fd);
    assert_still_answers();
    stop_daemon();
}

static response post_gzipped(const char *text) {
    size_t room = strlen(text) + 64;
    z_stream stream = {.next_in = (Bytef *)text, .avail_in = strlen(text), .avail_out = room};
    char *packed = SPL_NEW(ctx, char, room);
    stream.next_out = (Bytef *)packed;
    ck_assert_int_eq(deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY), Z_OK);
    ck_assert_int_eq(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    return send_bytes("POST", "/v1/evaluate", packed, stream.total_out, WORDS("Content-Encoding: gzip"));
}

TEST(a_gzipped_body_counts_at_its_full_size) {
    start_daemon(WORDS("--max-body", "2M"));
    assert_contains(post_gzipped(SMALL_REQUEST).body, SMALL_ANSWER);
    assert_contains(post_gzipped(padded_request(2 << 20)).body, SMALL_ANSWER);
    assert_problem(post_gzipped(padded_request((2 << 20) + 1)), 413, "body_too_large");
    stop_daemon();
}

TEST(bodies_of_every_size_arrive_whole) {
    start_daemon(NULL);
    for (size_t size = 100; size < 20 << 20; size = size * 7 + 1) {
        const char *body = text_of("%*s", (int)size, SMALL_REQUEST);
        assert_contains(post("/v1/evaluate", body, NULL).body, SMALL_ANSWER);
        assert_contains(post("/v1/evaluate", body, WORDS("Transfer-Encoding: chunked")).body, SMALL_ANSWER);
    }
    stop_daemon();
}

TEST(replies_of_every_size_arrive_whole) {
    start_daemon(NULL);
    for (size_t count = 2; count < 1000000; count *= 6) {
        response reply = post("/v1/evaluate", grid_request(count), NULL);
        char *cursor = strchr(reply.body, '[');
        size_t matches = 0;
        while (matches < count && fabs(strtod(cursor + strspn(cursor, "[],"), &cursor) - (double)matches) < 1e-6) {
            matches++;
        }
        ck_assert_uint_eq(matches, count);
        assert_contains(cursor, "]]}");
    }
    stop_daemon();
}

TEST(one_connection_carries_requests_of_every_kind) {
    start_daemon(NULL);
    const char *paths[] = {"evaluate", "nothing", "evaluate", "evaluate", "evaluate"};
    const char *bodies[] = {SMALL_REQUEST, SMALL_REQUEST, grid_request(5000), "{", SMALL_REQUEST};
    const int statuses[] = {200, 404, 200, 400, 200};
    int fd = open_socket();
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        write_text(fd, text_of("POST /v1/%s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n\r\n%s", paths[i],
                               strlen(bodies[i]), bodies[i]));
    }
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        ck_assert_int_eq(read_response(fd).status, statuses[i]);
    }
    close(fd);
    stop_daemon();
}
