// In any form with data-echo: shows how an entry is read as it is typed, and hides a verdict that it outdates.
import { request } from "./request.js";

const timers = new WeakMap();

export function entryOf(form, name) {
  const text = new FormData(form).getAll(name).join(",");
  return text.trim() ? text : "";
}

export function noteChanges(form) {
  for (const step of form.querySelectorAll("[data-step]")) {
    const changed = entryOf(form, step.dataset.step) !== step.querySelector(".step-verdict").dataset.judged;
    step.classList.toggle("changed", changed);
    const unreadable = !changed && step.querySelector(".verdict.unreadable");
    step.querySelector(".step-entry input")?.setAttribute("aria-invalid", Boolean(unreadable));
  }
}

async function echo(input) {
  const line = input.closest(".step").querySelector(".step-echo");
  const typed = input.value;
  const fields = new URLSearchParams(new FormData(input.form));
  for (const name of [...fields.keys()]) {
    if (name.startsWith("answer-") && name !== input.name) fields.delete(name);
  }
  const { data } = typed.trim() ? await request(input.form.dataset.echo, fields) : {};
  if (input.value !== typed) return;
  const reading = data?.[input.name];
  line.classList.toggle("unread", reading?.ok === false);
  if (reading?.mathml) {
    line.innerHTML = `Read as ${reading.mathml}`; // Built by the server from the parsed formula.
  } else {
    line.textContent = reading?.ok ? `Read as ${reading.text}` : (reading?.text ?? "");
  }
}

document.addEventListener("input", ({ target }) => {
  if (!target.form?.dataset.echo || !target.closest("[data-step]")) return;
  noteChanges(target.form);
  if (target.type !== "text") return;
  clearTimeout(timers.get(target));
  timers.set(target, setTimeout(() => echo(target), 300));
});
