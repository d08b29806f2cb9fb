// The selection in words, under the map: one removable chip for each area and drawn shape.
export function startChips(editor) {
  const { selection, words } = editor;
  const list = editor.part("chips");

  function chip(template, name, remove) {
    const item = editor.part(template).content.firstElementChild.cloneNode(true);
    const [label, button] = item.children;
    label.textContent = name;
    button.setAttribute("aria-label", words.remove.replace("{name}", () => name));
    button.addEventListener("click", remove);
    return item;
  }

  function drawnChip(_, position) {
    const item = chip("drawn-chip", words.drawn.replace("{number}", position + 1), () => {
      editor.editing = null;
      selection.replaceDrawn(position);
    });
    item.firstElementChild.setAttribute("aria-pressed", editor.editing === position);
    item.firstElementChild.addEventListener("click", () => editor.edit(editor.editing === position ? null : position));
    return item;
  }

  editor.onChange(() => {
    const focused = [...list.querySelectorAll("button")].indexOf(document.activeElement);
    list.replaceChildren(
      ...selection.areas.map((key) => chip("area-chip", editor.known.get(key)?.name ?? key, () => selection.toggle(key))),
      ...selection.drawn.map(drawnChip),
    );
    list.hidden = selection.isEmpty;
    editor.part("empty").hidden = !selection.isEmpty;
    if (focused < 0) return;
    const buttons = list.querySelectorAll("button");
    (buttons[Math.min(focused, buttons.length - 1)] ?? editor.part("search")).focus();
  });
}
