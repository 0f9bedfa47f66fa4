/** Milliseconds that the daemon spent on each stage of a request. */
export interface Timing {
  parse: number;
  queue: number;
  compute: number;
  write: number;
}

/** Reads Server-Timing. A proxy may have added to it, or dropped it. */
export function timingOf(headers: Headers): Timing | undefined {
  const header = headers.get("Server-Timing") ?? "";
  const stage = (name: keyof Timing) => Number(new RegExp(`(?:^|,)\\s*${name};dur=([\\d.]+)`).exec(header)?.[1]);
  const timing = { parse: stage("parse"), queue: stage("queue"), compute: stage("compute"), write: stage("write") };
  return Object.values(timing).some(Number.isNaN) ? undefined : timing;
}
