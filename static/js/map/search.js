// Find an area by name: a combobox in which Enter picks the marked match.
import { textElement } from "./base.js";

export function startSearch(editor) {
  const input = editor.part("search");
  const list = editor.part("matches");
  let matches = [];
  let marked = 0;
  let searching = Promise.resolve();

  function render() {
    list.replaceChildren(...matches.map(option));
    list.hidden = !matches.length;
    input.setAttribute("aria-expanded", !list.hidden);
    if (list.hidden) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[marked].id);
    list.children[marked].scrollIntoView({ block: "nearest" });
  }

  function option(area, position) {
    const item = Object.assign(document.createElement("li"), { id: `${list.id}-${position}`, role: "option" });
    item.setAttribute("aria-selected", position === marked);
    const note = editor.selection.areas.includes(area.key) ? ` · ${editor.words.picked}` : "";
    item.append(textElement(area.name), textElement(area.about + note, "small"));
    item.addEventListener("click", () => pick(area));
    return item;
  }

  function close() {
    matches = [];
    render();
  }

  async function search() {
    const text = input.value;
    const { areas = [], error } = await editor.ask(`${input.dataset.url}?${new URLSearchParams({ q: text })}`);
    if (input.value !== text) return;
    [matches, marked] = [areas, 0];
    editor.say(error ?? (areas.length || !text.trim() ? "" : editor.words.noMatch), { fault: Boolean(error) });
    render();
  }

  async function pick(area) {
    input.value = "";
    close();
    if (!editor.selection.areas.includes(area.key)) editor.selection.toggle(area.key);
    await editor.learnPicked();
    editor.reveal();
  }

  input.addEventListener("input", () => { searching = search(); });
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && matches.length) {
      event.preventDefault();
      marked = (marked + step + matches.length) % matches.length;
      render();
    } else if (event.key === "Escape") {
      close();
    } else if (event.key === "Enter") {
      // A quick typist's Enter must not pick a match for the letters before.
      await searching;
      if (matches.length) pick(matches[marked]);
    }
  });
}
