// Shows each notice with data-arrived if this browser holds entries that the site never got.
import { keepFor, keptFor } from "./kept.js";

const made = (tag, properties) => Object.assign(document.createElement(tag), properties);

function described(name, text) {
  const step = document.querySelector(`[data-step="answer-${name}"]`);
  const chosen = text.split(",").map((key) => step?.querySelector(`:is(option, .option input)[value="${CSS.escape(key)}"]`));
  const words = chosen.every(Boolean) ? chosen.map((each) => (each.closest(".option") ?? each).textContent.trim()).join("; ") : text;
  const label = name === "answer" ? "Your answer" : step?.querySelector(".step-label span")?.textContent;
  return [made("dt", { textContent: label ?? name }), made("dd", { textContent: words, className: "as-typed" })];
}

for (const notice of document.querySelectorAll("[data-arrived]")) {
  const entries = Object.entries(keptFor(notice)?.entries ?? {});
  const arrived = JSON.parse(notice.dataset.arrived);
  const missing = entries.filter(([name, text]) => !arrived.some((each) => each[name] === text));
  if (!missing.length) continue;
  notice.hidden = false;
  // What did arrive is no cause for a green light.
  const reassuring = [...document.querySelectorAll("#outcome .good, #handed-in.good")];
  for (const each of reassuring) each.classList.remove("good");
  if (!notice.matches("form")) continue;
  notice.querySelector("dl").append(...missing.flatMap(([name, text]) => described(name, text)));
  notice.append(...entries.map(([name, value]) => made("input", { type: "hidden", name: `answer-${name}`, value })));
  notice.querySelector("[data-forget]").addEventListener("click", () => {
    if (!confirm("These entries are nowhere else. Discard them?")) return;
    keepFor(notice, null);
    notice.hidden = true;
  });
}
