// A slider for a number of the request.
import type { Dial } from "../gallery/examples.js";
import type { Edit } from "../json/locate.js";
import { valueAt } from "../json/values.js";
import { byId, part } from "./dom.js";

export class DialControl {
  readonly #input = byId("dial-input", HTMLInputElement);
  #dial: Dial | undefined;

  constructor(onEdit: (edits: Edit[]) => void) {
    this.#input.oninput = () =>
      onEdit((this.#dial?.paths ?? []).map((path) => ({ path, value: this.#input.valueAsNumber })));
  }

  set(dial: Dial | undefined): void {
    this.#dial = dial;
    if (dial) Object.assign(this.#input, { min: dial.min, max: dial.max, step: dial.step });
  }

  /** Shows the request's value, or hides the slider if it has none. */
  follow(request: unknown): void {
    const value = this.#dial && valueAt(request, this.#dial.paths[0] ?? []);
    part("dial").hidden = typeof value !== "number";
    if (typeof value !== "number") return;
    this.#input.valueAsNumber = value;
    part("dial-name").textContent = `${this.#dial?.name ?? ""} ${value}`;
  }
}
