import type { Problem } from "./types.js";

/** The daemon, or a proxy before it, refused a request. */
export class SplinedError extends Error {
  override readonly name = "SplinedError";
  readonly status: number;
  /** Stable, such as `knots_decreasing`; `http_error` if the answer was not the daemon's. */
  readonly code: string;
  readonly title: string;
  readonly detail: string;
  /** A JSON Pointer to the part of the request that is at fault. */
  readonly pointer: string | undefined;
  /** Seconds to wait before trying again. */
  readonly retryAfter: number | undefined;
  readonly requestId: string | undefined;

  constructor(problem: Problem, headers = new Headers()) {
    super(problem.pointer ? `${problem.pointer}: ${problem.detail}` : problem.detail);
    this.status = problem.status;
    this.code = problem.code;
    this.title = problem.title;
    this.detail = problem.detail;
    this.pointer = problem.pointer;
    this.retryAfter = Number(headers.get("Retry-After")) || undefined;
    this.requestId = headers.get("X-Request-Id") ?? undefined;
  }
}

/** No whole answer came. `cause` is the error of `fetch`. */
export class ConnectionError extends Error {
  override readonly name = "ConnectionError";

  constructor(url: string, cause: unknown) {
    super(`no answer from ${url}; is splined running there, and does it allow this origin?`, { cause });
  }
}

function parseProblem(text: string): Problem | undefined {
  try {
    const problem = JSON.parse(text) as Partial<Problem>;
    return typeof problem.code === "string" && typeof problem.detail === "string" ? (problem as Problem) : undefined;
  } catch {
    return undefined;
  }
}

export function refusalOf({ status, statusText, headers }: Response, text: string): SplinedError {
  const detail = `the server answered ${status} ${statusText}`.trim();
  return new SplinedError(parseProblem(text) ?? { status, title: statusText, code: "http_error", detail }, headers);
}
