/* Tokens, TLS, CORS, and the checks of Origin and Host. */
#include "server/origins.h"
#include "tests/http/client.h"

#include <signal.h>
#include <string.h>

static int status_with(const char *header) {
    return post("/v1/evaluate", SMALL_REQUEST, WORDS(header)).status;
}

TEST(only_a_whole_token_is_admitted) {
    start_daemon(WORDS("--token-file", file_with("\xef\xbb\xbf"
                                                 "first\r\n\n# comment\n  second  ")));
    ck_assert_int_eq(status_with("Authorization: Bearer first"), 200);
    ck_assert_int_eq(status_with("Authorization: bearer  second"), 200);
    const char *wrong[] = {"Bearer firs",      "Bearer firstx", "Bearer FIRST", "Bearer ",
                           "Bearer # comment", "Basic first",   "first"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        ck_assert_int_eq(status_with(text_of("Authorization: %s", wrong[i])), 401);
    }
    response refusal = post("/v1/evaluate", padded_request(4 << 20), WORDS("Expect:"));
    assert_problem(refusal, 401, "unauthorized");
    assert_contains(header_of(refusal, "WWW-Authenticate"), "Bearer");
    stop_daemon();
}

TEST(probes_and_the_page_need_no_token) {
    start_daemon(WORDS("--token-file", file_with("secret\n")));
    const char *open[] = {"/healthz", "/readyz", "/openapi.json", "/"}, *guarded[] = {"/metrics", "/v1/info"};
    for (size_t i = 0; i < COUNT_OF(open); i++) {
        ck_assert_int_eq(get(open[i], NULL).status, 200);
    }
    for (size_t i = 0; i < COUNT_OF(guarded); i++) {
        ck_assert_int_eq(get(guarded[i], NULL).status, 401);
        ck_assert_int_eq(get(guarded[i], WORDS("Authorization: Bearer secret")).status, 200);
    }
    stop_daemon();
}

TEST(tokens_are_read_again_and_never_logged) {
    const char *path = file_with("secret-old\n");
    start_daemon(WORDS("--token-file", path));
    ck_assert_int_eq(get("/v1/info?token=secret-old", WORDS("Authorization: Bearer secret-old")).status, 200);
    ck_assert_ptr_null(strstr(await_log("/v1/info"), "secret"));

    rewrite_file(path, "secret-new\n");
    kill(server.pid, SIGHUP);
    await_log("tokens reloaded");
    ck_assert_int_eq(status_with("Authorization: Bearer secret-old"), 401);
    ck_assert_int_eq(status_with("Authorization: Bearer secret-new"), 200);

    rewrite_file(path, "");
    kill(server.pid, SIGHUP);
    await_log("tokens reloaded");
    ck_assert_int_eq(status_with("Authorization: Bearer secret-new"), 401);
    stop_daemon();
}

TEST(foreign_origins_are_refused) {
    start_daemon(WORDS("--cors-origin", "https://cad.example", "--allow-host", "api.example"));
    const char *welcome[] = {"https://cad.example", "http://localhost:5173", "http://127.0.0.1:3000", "https://[::1]",
                             "http://app.localhost"};
    for (size_t i = 0; i < COUNT_OF(welcome); i++) {
        response reply = post("/v1/evaluate", SMALL_REQUEST, WORDS(text_of("Origin: %s", welcome[i])));
        ck_assert_int_eq(reply.status, 200);
        ck_assert_str_eq(header_of(reply, "Access-Control-Allow-Origin"), welcome[i]);
    }
    const char *foreign[] = {
        "https://other.example",    "http://cad.example",       "https://cad.example.net",       "null",
        "http://localhost.example", "http://127.0.0.1.example", "http://localhost:80@x.example", "http://notlocalhost",
        "https://api.example"};
    for (size_t i = 0; i < COUNT_OF(foreign); i++) {
        response reply = post("/v1/evaluate", SMALL_REQUEST, WORDS(text_of("Origin: %s", foreign[i])));
        assert_problem(reply, 403, "forbidden_origin");
        ck_assert_ptr_null(header_of(reply, "Access-Control-Allow-Origin"));
    }
    ck_assert_int_eq(get("/", WORDS("Host: api.example", "Origin: https://api.example")).status, 200);
    stop_daemon();
}

TEST(foreign_hosts_are_refused_on_loopback) {
    start_daemon(WORDS("--allow-host", "api.example"));
    ck_assert_int_eq(status_with("Host: API.example:8470"), 200);
    ck_assert_int_eq(status_with("Host: localhost"), 200);
    ck_assert_int_eq(status_with("Host: [::1]:8470"), 200);
    ck_assert_int_eq(status_with("Host: 127.0.0.1.example"), 403);
    assert_problem(post("/v1/evaluate", SMALL_REQUEST, WORDS("Host: other.example", "Origin: http://other.example")),
                   403, "forbidden_host");
    stop_daemon();
}

TEST(beyond_loopback_hosts_are_checked_once_one_is_listed) {
    config settings = {.listen = "0.0.0.0:8470"};
    ck_assert(host_is_allowed(&settings, false, "other.example"));
    settings.allowed_hosts = (config_list){(char *[]){"api.example"}, 1};
    ck_assert(!host_is_allowed(&settings, false, "other.example"));
    ck_assert(host_is_allowed(&settings, false, "api.example:443"));
    ck_assert(host_is_allowed(&settings, false, "192.0.2.7:8470"));
    ck_assert(!host_is_allowed(&settings, true, "192.0.2.7:8470"));
}

TEST(browsers_can_preflight_and_read_errors) {
    const char *origin = "Origin: https://cad.example";
    start_daemon(
        WORDS("--cors-origin", "https://cad.example", "--token-file", file_with("secret"), "--max-body", "1K"));
    response preflight = send_bytes("OPTIONS", "/v1/evaluate", NULL, 0, WORDS(origin));
    ck_assert_int_eq(preflight.status, 204);
    assert_contains(header_of(preflight, "Access-Control-Allow-Headers"), "Authorization");
    assert_contains(header_of(preflight, "Access-Control-Allow-Methods"), "POST");
    response errors[] = {
        post("/v1/evaluate", "{", WORDS(origin)),
        post("/v1/evaluate", "{", WORDS(origin, "Authorization: Bearer secret")),
        post("/v1/evaluate", padded_request(1 << 20), WORDS(origin, "Authorization: Bearer secret", "Expect:")),
        get("/nothing", WORDS(origin)),
    };
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        ck_assert_int_ge(errors[i].status, 400);
        assert_contains(header_of(errors[i], "Access-Control-Allow-Origin"), "https://cad.example");
        assert_contains(header_of(errors[i], "Access-Control-Expose-Headers"), "Server-Timing, Retry-After");
    }
    stop_daemon();
}

static void make_certificate(const char *certificate, const char *key) {
    outcome made =
        run_program("openssl",
                    WORDS("req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj",
                          "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key),
                    "");
    ck_assert_msg(made.status == 0, "%s", made.err);
}

TEST(https_carries_answers_and_early_refusals) {
    const char *certificate = file_with(""), *key = file_with(""), *other_key = file_with("");
    make_certificate(file_with(""), other_key);
    make_certificate(certificate, key);
    outcome mismatch =
        run_program(NULL, WORDS("--check-config", "--tls-cert", certificate, "--tls-key", other_key), "");
    ck_assert_int_eq(mismatch.status, 1);
    assert_contains(mismatch.err, "do not match");

    trusted_certificate = certificate;
    start_daemon(WORDS("--tls-cert", certificate, "--tls-key", key, "--max-body", "1M"));
    assert_contains(server.url, "https://");
    assert_still_answers();
    assert_contains(post("/v1/evaluate", grid_request(200001), NULL).body, "[200000]]}");
    assert_problem(post("/v1/evaluate", padded_request(4 << 20), WORDS("Expect:")), 413, "body_too_large");
    stop_daemon();
}
