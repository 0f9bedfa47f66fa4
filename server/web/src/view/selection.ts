import type { Edit } from "../json/locate.js";
import type { Handle, Point } from "../scene/model.js";
import type { View } from "./view.js";

export interface SelectionEvents {
  onEdit: (edits: Edit[]) => void;
  onChange: (handle: Handle | undefined) => void;
}

/** The control point in hand. Moving it edits the request, and the rest of the view follows from the reply. */
export class Selection {
  handles: readonly Handle[] = [];
  current: Handle | undefined;
  readonly #view: View;
  readonly #events: SelectionEvents;

  constructor(view: View, events: SelectionEvents) {
    this.#view = view;
    this.#events = events;
  }

  /** While replies lag behind a move, the point in hand keeps its newer position. */
  offer(handles: readonly Handle[], areCurrent: boolean): void {
    this.handles = handles;
    const same = handles.find(({ name }) => name === this.current?.name);
    this.select(same && !areCurrent ? this.current : same);
  }

  select(handle: Handle | undefined): void {
    this.current = handle;
    this.#view.mark(handle?.position);
    this.#events.onChange(handle);
  }

  selectNext(step: 1 | -1): void {
    const place = this.handles.findIndex(({ name }) => name === this.current?.name);
    this.select(this.handles.at(place < 0 ? Math.min(step, 0) : (place + step) % this.handles.length));
  }

  /** Coordinates that change are rounded, to keep the request legible. */
  moveTo(target: Point): void {
    if (!this.current) return;
    const { position, paths } = this.current;
    const unit = this.#view.frame.unit(0.005);
    const edits: Edit[] = [];
    const moved = position.map((old, c) => {
      const [places = [], wanted = old] = [paths[c], target[c]];
      if (places.length === 0 || Math.abs(wanted - old) < unit / 2) return old;
      const value = Number((Math.round(wanted / unit) * unit).toPrecision(15));
      for (const path of places) edits.push({ path, value });
      return value;
    });
    this.select({ ...this.current, position: moved });
    this.#events.onEdit(edits);
  }
}
