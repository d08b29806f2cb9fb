// What is picked and drawn, kept in the form's hidden input. `areas/selection.py` reads it.
const UNDO_STEPS = 100;

export class Selection extends EventTarget {
  #input;
  #earlier = [];

  constructor(input) {
    super();
    this.#input = input;
    this.reread();
  }

  get text() { return this.#input.value; }
  get isEmpty() { return !this.areas.length && !this.drawn.length; }
  get canUndo() { return this.#earlier.length > 0; }

  reread() {
    let stored = {};
    try {
      stored = JSON.parse(this.text) ?? {};
    } catch {
      // Empty, or unreadable: the server says so beside the map.
    }
    this.areas = stored.areas ?? [];
    this.drawn = stored.drawn ?? [];
    this.dispatchEvent(new Event("change"));
  }

  change({ areas = this.areas, drawn = this.drawn }) {
    this.#earlier = [...this.#earlier.slice(1 - UNDO_STEPS), this.text];
    this.#write(areas.length || drawn.length ? JSON.stringify({ areas, drawn }) : "");
  }

  toggle(key) {
    const others = this.areas.filter((each) => each !== key);
    this.change({ areas: others.length < this.areas.length ? others : [...others, key] });
  }

  addDrawn(geometries) {
    this.change({ drawn: [...this.drawn, ...geometries] });
  }

  // With no geometry, the shape is removed.
  replaceDrawn(position, ...geometry) {
    this.change({ drawn: this.drawn.toSpliced(position, 1, ...geometry) });
  }

  undo() {
    if (this.canUndo) this.#write(this.#earlier.pop());
  }

  #write(text) {
    this.#input.value = text;
    this.reread();
    this.#input.dispatchEvent(new Event("input", { bubbles: true }));
  }
}
