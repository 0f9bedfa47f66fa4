// Keeps the reply and the view in step with the request.
import { decode, type MeshFormat, type Operation, type Splined, type Timing } from "splined-client";
import type { Scene } from "./gallery/examples.js";
import { formatJson } from "./json/format.js";
import type { Edit } from "./json/locate.js";
import { parseJson } from "./json/values.js";
import { latest } from "./latest.js";
import { buildLayers } from "./scene/layers.js";
import { DialControl } from "./ui/dial.js";
import { byId, part } from "./ui/dom.js";
import { Editor } from "./ui/editor.js";
import { messageOf, notify } from "./ui/messages.js";
import { ReplyPanel } from "./ui/reply.js";
import { Stage } from "./ui/stage.js";

function showBusy(busy: boolean): void {
  document.body.setAttribute("aria-busy", String(busy));
  part("reply").classList.toggle("stale", busy);
}

function openStage(onEdit: (edits: Edit[]) => void): Stage | undefined {
  try {
    return new Stage(onEdit);
  } catch {
    part("hint").textContent = "The 3-D view needs WebGL, which this browser does not offer.";
    return undefined;
  }
}

export class Session {
  readonly run = latest((signal) => this.#exchange(signal), showBusy);
  readonly editor = new Editor(part("request"), "Request", () => this.#changed());
  readonly #edit = (edits: Edit[]) => this.editor.setNumbers(edits);
  readonly #reply = new ReplyPanel(this.editor);
  readonly #stage = openStage(this.#edit);
  readonly #dial = new DialControl(this.#edit);
  readonly #operations = byId("operation", HTMLSelectElement);
  readonly #splined: Splined;
  #scene: Scene | undefined;
  /** The scene's text, if it can be had again. */
  #pristine: string | undefined;

  constructor(splined: Splined) {
    this.#splined = splined;
    this.editor.shareHistory(part("canvas"));
  }

  get operation(): Operation {
    return this.#operations.value as Operation;
  }

  get isPristine(): boolean {
    return this.editor.text === this.#pristine;
  }

  open(scene: Scene, isUsersOwn = false): void {
    const { title, caption, operation, request, layers, dial } = (this.#scene = scene);
    part("title").textContent = title;
    part("caption").textContent = caption;
    this.#operations.value = operation;
    this.#stage?.reset(layers);
    this.#dial.set(dial);
    const text = typeof request === "string" ? request : formatJson(request, this.editor.columns);
    this.#pristine = isUsersOwn ? undefined : text;
    if (text === this.editor.text) this.#changed();
    else this.editor.text = text;
    this.editor.scrollToTop();
  }

  /** The mesh that was asked for, or else one of the shapes in view. */
  async meshFile(format: MeshFormat): Promise<Blob> {
    if (this.operation === "tessellate") return this.#splined.meshFile(format, JSON.parse(this.editor.text) as object);
    const layers = (this.#stage?.shown ?? []).filter(({ meshes }) => format !== "stl" || meshes[0]?.triangles);
    const splines = layers.flatMap((layer) => layer.splines);
    if (splines.length === 0) throw new Error(format === "stl" ? "no surface is in view" : "no spline is in view");
    return this.#splined.meshFile(format, { splines });
  }

  #changed(): void {
    this.#dial.follow(parseJson(this.editor.text));
    this.run();
  }

  async #send(operation: Operation, text: string, signal: AbortSignal): Promise<unknown> {
    let timing: Timing | undefined;
    let reply: unknown;
    try {
      const file = await this.#splined.send(operation, text, { signal, onTiming: (given) => (timing = given) });
      if (file.type.startsWith("image/")) this.#reply.showPicture(file);
      else {
        const json = await file.text();
        this.#reply.showJson(json, file.size);
        reply = decode(json);
      }
    } catch (error) {
      signal.throwIfAborted();
      this.#reply.showError(error, text);
    }
    this.#reply.showTiming(timing);
    return reply;
  }

  async #exchange(signal: AbortSignal): Promise<void> {
    const [scene, operation, text] = [this.#scene, this.operation, this.editor.text];
    const reply = await this.#send(operation, text, signal);
    const request = parseJson(text);
    // In the middle of typing, the last picture is worth more than none.
    if (!this.#stage || (request === undefined && reply === undefined)) return this.#stage?.keep();
    try {
      const layers = await buildLayers(this.#splined, { operation, request, reply }, signal);
      if (scene === this.#scene) this.#stage.show(layers, text === this.editor.text);
    } catch (error) {
      signal.throwIfAborted();
      this.#stage.keep();
      if (reply !== undefined) notify(`The reply cannot be drawn: ${messageOf(error)}`);
    }
  }
}
