// The reply, its timings, and errors.
import { SplinedError, type Timing } from "splined-client";
import { formatJson } from "../json/format.js";
import { placeOf } from "../json/locate.js";
import { parseJson } from "../json/values.js";
import { create, part } from "./dom.js";
import { Editor } from "./editor.js";
import { messageOf } from "./messages.js";

const LONGEST_SHOWN = 200_000;

const milliseconds = (value: number) => String(value < 100 ? Number(value.toPrecision(2)) : Math.round(value));

function sizeText(bytes: number): string {
  return bytes < 1e3 ? `${bytes} B` : bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export class ReplyPanel {
  readonly #pane = new Editor(part("reply"), "Reply");
  readonly #request: Editor;
  readonly #picture = create("img", { alt: "The rendered picture" });

  constructor(request: Editor) {
    this.#request = request;
    part("picture").append(this.#picture);
  }

  showTiming(timing: Timing | undefined): void {
    const stages = Object.entries({ ...timing }).map(([stage, value]) => `${stage} ${milliseconds(value)}`);
    part("timing").textContent = timing ? `${stages.join(" · ")} ms` : "";
  }

  showJson(text: string, size: number): void {
    this.#begin(`200 · ${sizeText(size)}`);
    this.#pane.text =
      text.length > LONGEST_SHOWN
        ? `${text.slice(0, 5000)}\n… The rest is not shown. "Copy as curl" gives a command that fetches all of it.`
        : formatJson(parseJson(text), this.#pane.columns);
  }

  showPicture(file: Blob): void {
    this.#begin(`200 · ${sizeText(file.size)}`, { picture: true });
    URL.revokeObjectURL(this.#picture.src);
    this.#picture.src = URL.createObjectURL(file);
  }

  /** `sent` is the request's text, which the editor may have left behind. */
  showError(error: unknown, sent: string): void {
    const refusal = error instanceof SplinedError ? error : undefined;
    this.#begin(refusal ? String(refusal.status) : "No answer", { failed: true });
    const advice = refusal?.status === 401 ? ". Enter a token at the top of the page." : "";
    part("problem-detail").textContent = (refusal?.detail ?? messageOf(error)) + advice;
    const { title, status, code, pointer, detail } = refusal ?? {};
    this.#pane.text = refusal ? JSON.stringify({ title, status, code, pointer, detail }, null, 2) : "";

    const place = refusal && sent === this.#request.text ? placeOf(sent, refusal) : undefined;
    if (!place) return;
    this.#request.markError({ ...place, message: detail ?? "" });
    Object.assign(part("problem-place"), {
      hidden: false,
      textContent: `Go to ${pointer || "the place"}`,
      onclick: () => this.#request.goTo(place),
    });
  }

  #begin(status: string, { failed = false, picture = false } = {}): void {
    this.#request.markError(undefined);
    Object.assign(part("status"), { textContent: status, className: failed ? "bad" : "" });
    part("problem").hidden = !failed;
    if (!failed) part("problem-detail").replaceChildren();
    part("problem-place").hidden = true;
    part("reply").hidden = picture;
    part("picture").hidden = !picture;
  }
}
