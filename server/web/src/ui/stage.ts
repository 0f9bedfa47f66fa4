// The view with its legend and hint.
import type { Edit } from "../json/locate.js";
import type { Layer } from "../scene/model.js";
import { enableKeys, hintFor } from "../view/keys.js";
import { enableDragging } from "../view/pointer.js";
import { Selection } from "../view/selection.js";
import { View } from "../view/view.js";
import { byId, create, part } from "./dom.js";

export class Stage {
  readonly #view = new View(byId("canvas", HTMLCanvasElement));
  readonly #selection: Selection;
  #layers: readonly Layer[] = [];
  #choices = new Map<string, boolean>();
  #legendKey = "";
  #needsFit = true;

  constructor(onEdit: (edits: Edit[]) => void) {
    this.#selection = new Selection(this.#view, { onEdit, onChange: () => this.#showHint() });
    enableDragging(this.#view, this.#selection);
    enableKeys(this.#view, this.#selection);
    for (const type of ["focus", "blur"]) this.#view.canvas.addEventListener(type, () => this.#showHint());
    part("fit").onclick = () => {
      this.#needsFit = true;
      this.#draw(true);
    };
  }

  get shown(): Layer[] {
    return this.#layers.filter((layer) => this.#isShown(layer));
  }

  /** Begins another scene, in which the layers named are shown or hidden. */
  reset(choices: Record<string, boolean> = {}): void {
    this.#choices = new Map(Object.entries(choices));
    this.#legendKey = "";
    this.#needsFit = true;
    this.#selection.offer([], true);
  }

  /** `areCurrent` is false if the request has changed since. */
  show(layers: readonly Layer[], areCurrent: boolean): void {
    this.#layers = layers;
    // Rebuilt only if it differs, so that it keeps the focus.
    const key = JSON.stringify(layers.map((layer) => [layer.name, layer.color, this.#isShown(layer)]));
    if (key !== this.#legendKey) part("legend").replaceChildren(...layers.map((layer) => this.#legendItem(layer)));
    this.#legendKey = key;
    this.#draw(areCurrent);
  }

  /** For when nothing new can be drawn: the last picture stays, unless it is of another scene. */
  keep(): void {
    if (this.#needsFit) this.show([], true);
  }

  #isShown({ name, shownAtFirst }: Layer): boolean {
    return this.#choices.get(name) ?? shownAtFirst;
  }

  #draw(areCurrent: boolean): void {
    const { shown } = this;
    const isHeld = this.#selection.current !== undefined;
    if (this.#needsFit || (!isHeld && !this.#view.frame.suits(shown))) this.#view.fit(shown);
    else this.#view.show(shown);
    this.#needsFit &&= shown.length === 0;
    this.#selection.offer(
      shown.flatMap(({ handles }) => handles),
      areCurrent,
    );
  }

  #legendItem(layer: Layer): HTMLElement {
    const box = create("input", { type: "checkbox", checked: this.#isShown(layer) });
    box.style.accentColor = layer.color;
    box.onchange = () => {
      this.#choices.set(layer.name, box.checked);
      this.#draw(true);
    };
    return create("li", {}, create("label", {}, box, layer.name));
  }

  #showHint(): void {
    const hint =
      this.#layers.length > 0
        ? hintFor(this.#selection.current, this.#view.canvas.matches(":focus-visible"))
        : "There is nothing here that the view can draw.";
    if (part("hint").textContent !== hint) part("hint").textContent = hint;
  }
}
