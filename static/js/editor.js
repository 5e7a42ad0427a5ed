// The editor works as a plain form. This sends it in the background, so that the preview follows the typing.
import { morph } from "./morph.js";
import { csrfToken } from "./request.js";

const form = document.getElementById("editor");
const trouble = document.getElementById("editor-trouble");
const byId = (id) => document.getElementById(id);
const TYPING_PAUSE = 350;

const touched = new Set();
let queue = Promise.resolve();
let waiting = 0;
let timer;
let edited = false;
let leaving = false;

function send(action) {
  clearTimeout(timer);
  // The form is read when a request leaves, so one that is still waiting carries this change too.
  if (action === "refresh" && waiting) return queue;
  waiting += 1;
  queue = queue.then(() => exchange(action)).catch(() => complain(0));
  return queue;
}

// A name that is half typed must not rename anything.
const unfinished = (control) => control.matches("input[data-reshapes][data-typing]");

async function exchange(action) {
  waiting -= 1;
  const fields = new URLSearchParams(new FormData(form));
  for (const control of form.querySelectorAll("input[data-typing]")) fields.set(control.name, control.defaultValue);
  fields.set("do", action);
  fields.set("csrfmiddlewaretoken", csrfToken());
  touched.clear();
  form.setAttribute("aria-busy", "true");
  let response;
  try {
    const headers = { "X-Requested-With": "fetch" };
    response = await fetch(form.action, { method: "POST", body: fields, headers, signal: AbortSignal.timeout(30000) });
    if (!response.ok) return complain(response.status);
    const page = document.createElement("template");
    page.innerHTML = await response.text();
    show(page.content.firstElementChild, action);
  } finally {
    form.removeAttribute("aria-busy");
  }
}

function show(fresh, action) {
  // What was typed meanwhile belongs to the old view, so send that first and switch again.
  if (touched.size && action.startsWith("view:")) return void send(action);
  const focused = document.activeElement;
  const typing = unfinished(focused);
  // The server tidies what it is sent. It must not take the space that was just typed.
  const inUse = (control) => control === focused && control.matches("input:not([type=checkbox], [type=radio]), textarea");
  morph(byId("desk"), fresh, (control) => touched.has(control) || inUse(control));
  if (typing) focused.dataset.typing = "";
  edited = touched.size > 0 || typing;
  trouble.hidden = true;
  // Once an older text is saved, a reload must open the draft, and not that text again.
  if (location.search && !byId("older")) history.replaceState(null, "", form.action);
  numberLines();
  if (action.startsWith("add:")) focusIn(byId(`section-${action.slice(4)}`).querySelector(".form-row:last-of-type"));
  if (/^(pane|ask):/.test(action)) byId("preview-body").scrollTop = 0;
  if (/^(save|publish|overwrite)/.test(action) && byId("desk-news").querySelector(".good, .bad")) {
    byId("desk-news").scrollIntoView({ block: "center" });
  }
  if (!focused.isConnected) byId(action.startsWith("remove:") ? "view-form" : "preview").focus({ preventScroll: true });
}

function complain(status) {
  const causes = {
    400: "The text is too large to send.",
    401: "You are signed out. Sign in again in another tab, then save.",
    403: "This form is out of date, or you may no longer edit here. Sign in again in another tab, then save.",
    404: "This exercise no longer exists. Copy what you need before you leave.",
  };
  trouble.textContent = `${causes[status] ?? "The server didn’t answer. Try again in a moment."} What you typed is still here, and not saved.`;
  trouble.hidden = false;
  if (edited) Object.assign(byId("desk-state").firstElementChild, { className: "badge warn", textContent: "Not saved yet" });
}

function focusIn(place) {
  const section = place?.closest("details");
  if (section) section.open = true;
  place?.scrollIntoView({ block: "center" });
  (place?.querySelector("[aria-invalid=true]") ?? place?.querySelector("input:not([type=hidden]), select, textarea"))?.focus();
}

function numberLines() {
  const source = byId("source");
  if (!source) return;
  const faulty = new Set([...form.querySelectorAll("[data-line]")].map((link) => Number(link.dataset.line)));
  const numbers = source.value.split("\n").map((_, index) => {
    const number = document.createElement(faulty.has(index + 1) ? "mark" : "span");
    number.textContent = index + 1;
    return number;
  });
  byId("gutter").replaceChildren(...numbers);
  byId("gutter").scrollTop = source.scrollTop;
}

function selectLine(number) {
  const source = byId("source");
  const lines = source.value.split("\n");
  const start = lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  source.focus();
  source.setSelectionRange(start, start + (lines[number - 1]?.length ?? 0));
  source.scrollTop = (number - 5) * parseFloat(getComputedStyle(source).lineHeight);
}

form.addEventListener("input", ({ target }) => {
  touched.add(target);
  if (target.closest("[data-step]")) {
    if (byId("trial-state").value === "act") byId("trial-state").value = "";
    return;
  }
  edited ||= Boolean(target.closest("#writing"));
  if (target.id === "source") numberLines();
  if (target.matches("input[data-reshapes]")) {
    target.dataset.typing = "";
  } else if (target.matches("select, [type=checkbox]")) {
    send(target.dataset.does ?? "refresh");
  } else {
    clearTimeout(timer);
    timer = setTimeout(() => send("refresh"), TYPING_PAUSE);
  }
});

function finishTyping(control) {
  if (!unfinished(control)) return false;
  delete control.dataset.typing;
  return true;
}

form.addEventListener("focusout", ({ target }) => finishTyping(target) && send("refresh"));

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  finishTyping(document.activeElement);
  const button = event.submitter;
  const answering = document.activeElement.closest("[data-step]") && button.value === "refresh";
  await send(answering ? "mark" : button.value);
  const shown = byId(button.dataset.reveal);
  shown?.focus({ preventScroll: getComputedStyle(shown).position === "sticky" });
});

form.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link) return;
  leaving = "discards" in link.dataset;
  if (link.dataset.line) selectLine(Number(link.dataset.line));
  else if ("place" in link.dataset) focusIn(byId(link.hash.slice(1)));
  else return;
  event.preventDefault();
});

form.addEventListener("scroll", ({ target }) => target.id === "source" && (byId("gutter").scrollTop = target.scrollTop), true);

document.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "s") {
    event.preventDefault();
    form.requestSubmit(byId("save"));
  }
});

window.addEventListener("beforeunload", (event) => {
  if (!leaving && (edited || byId("desk").dataset.unsaved)) event.preventDefault();
});

numberLines();
