// Undo, and the menu's tools: paste, clip and save. The desk does their geometry.
export function startTools(editor) {
  const { root, selection } = editor;
  const menu = editor.part("menu");

  function undo() {
    editor.editing = null;
    selection.undo();
  }

  // Each tool's answer is the new selection.
  async function run(url, fields) {
    const before = selection.text;
    const answer = await editor.ask(url, [["selection", before], ...fields]);
    if (answer.error) return answer;
    if (selection.text !== before) return { error: editor.words.changedMeanwhile };
    editor.editing = null;
    selection.change(answer.selection);
    await editor.learnPicked();
    editor.reveal();
    editor.say(answer.notice);
    return answer;
  }

  function startDialog(dialog) {
    const submit = dialog.querySelector("[data-url]");
    const fault = dialog.querySelector("[role=alert]");
    const fields = [...dialog.querySelectorAll("[data-field]")];
    submit.addEventListener("click", async () => {
      submit.disabled = true;
      const answer = await run(submit.dataset.url, fields.map((field) => [field.dataset.field, field.value]));
      submit.disabled = false;
      fault.textContent = answer.error ?? "";
      if (answer.error) return fields[0].focus();
      for (const field of fields) field.value = "";
      if (answer.kind) root.querySelector(`[data-kind=${answer.kind}]`).hidden = false;
      dialog.close();
    });
    dialog.querySelector("[data-close]").addEventListener("click", () => dialog.close());
    dialog.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && submit.click());
    dialog.addEventListener("close", () => menu.querySelector("summary").focus());
  }

  root.querySelectorAll("dialog").forEach(startDialog);
  editor.part("undo").addEventListener("click", undo);
  editor.part("clear").addEventListener("click", () => selection.change({ areas: [], drawn: [] }));
  menu.addEventListener("click", async ({ target }) => {
    if (!target.matches("button")) return;
    menu.open = false;
    menu.querySelector("summary").focus();
    if (target.dataset.opens) editor.part(target.dataset.opens).showModal();
    if (!target.dataset.url) return;
    const { error } = await run(target.dataset.url, []);
    if (error) editor.say(error, { fault: true });
  });
  document.addEventListener("pointerdown", ({ target }) => { menu.open &&= menu.contains(target); });
  root.addEventListener("keydown", (event) => {
    if (event.key === "Escape") menu.open = false;
    if (event.key === "z" && (event.ctrlKey || event.metaKey) && !event.target.matches("input, textarea")) {
      event.preventDefault();
      undo();
    }
  });

  editor.onChange(() => {
    const has = { any: !selection.isEmpty, drawn: selection.drawn.length, both: selection.drawn.length && selection.areas.length };
    for (const button of menu.querySelectorAll("[data-needs]")) button.disabled = !has[button.dataset.needs];
    editor.part("undo").disabled = !selection.canUndo;
  });
}
