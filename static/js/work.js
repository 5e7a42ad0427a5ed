// The exercise page: submits without a reload, and polls for the feedback.
import { noteChanges } from "./answers.js";
import { Autosave } from "./autosave.js";
import { pause, request } from "./request.js";
import "./undelivered.js";

const form = document.getElementById("work");
const outcome = document.getElementById("outcome");
const button = document.getElementById("submit");
const autosave = form.dataset.draft ? new Autosave(form) : null;
let busy = false;

function notice(text, tone = "") {
  return Object.assign(document.createElement("p"), { className: `notice ${tone}`, textContent: text });
}

function show(answer) {
  const parts = Object.assign(document.createElement("template"), { innerHTML: answer.html });
  for (const part of [...parts.content.children]) {
    const place = document.getElementById(part.id);
    place.replaceChildren(...part.childNodes);
    place.hidden = part.hidden;
    Object.assign(place.dataset, part.dataset);
  }
  form.elements.key.value = answer.key;
  noteChanges(form);
  for (const line of form.querySelectorAll(".step-echo")) line.replaceChildren();
  form.querySelector("details .finding")?.closest("details").setAttribute("open", "");
  form.querySelector("[aria-invalid=true]")?.focus();
  document.getElementById("question")?.focus();
  if (answer.closed && answer.state === "done") lock();
}

function lock() {
  document.getElementById("controls")?.remove();
  for (const field of form.querySelectorAll("[name^=answer-]")) {
    field[field.type === "text" ? "readOnly" : "disabled"] = true;
  }
}

async function awaitFeedback(url) {
  const started = performance.now();
  let reassured = false;
  for (let wait = 80; ; wait = Math.min(wait * 1.4, 3000)) {
    await pause(wait);
    const { status, data } = await request(url);
    if (status === 200) return show(data);
    if (status === 401 || status === 404) {
      return outcome.replaceChildren(notice("Your answers are stored. Reload the page to see the feedback."));
    }
    if (!reassured && performance.now() - started > 4000) {
      reassured = true;
      outcome.replaceChildren(notice("Your answers are stored with their time. Marking is slower than usual; you may leave this page."));
    }
  }
}

async function submit(pressed) {
  const fields = new URLSearchParams(new FormData(form));
  if (pressed?.name) fields.set(pressed.name, pressed.value);
  outcome.replaceChildren(notice("Sending…"));
  // The answers go first: at a deadline they must not wait behind a draft.
  const sending = request(location.pathname, fields);
  autosave?.flush();
  const { status, data } = await sending;
  if (status === 202) {
    form.elements.key.value = data.key;
    autosave?.submitted();
    outcome.replaceChildren(notice("Your answers have arrived."));
    await awaitFeedback(data.poll);
    if (data.repeated) outcome.append(notice("These are the entries of your last try, so no further try was used."));
  } else if (status === 422) {
    show(data);
  } else if (status === 401 || status === 403) {
    const message = notice("Not submitted: you are signed out. Your entries are kept. ", "bad");
    message.append(autosave.signInLink());
    outcome.replaceChildren(message);
  } else {
    const cause = data?.error ?? "We couldn’t confirm that your answers arrived.";
    outcome.replaceChildren(notice(`${cause} Your entries are kept: submit them again. They won’t count twice.`, "bad"));
  }
}

async function alone(job) {
  if (busy) return;
  busy = true;
  // Not `disabled`, which would drop the keyboard's focus.
  button?.setAttribute("aria-disabled", "true");
  try {
    await job();
  } finally {
    busy = false;
    button?.removeAttribute("aria-disabled");
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (button?.isConnected) alone(() => submit(event.submitter));
});

// The question was about the entries as they were.
form.addEventListener("input", () => document.getElementById("question")?.remove());

// What is typed after the end could not count. The entries stay in the form, as a save may still be due.
document.addEventListener("quiz-time", ({ detail }) => {
  for (const part of form.querySelectorAll(".steps, #submit")) part.inert = detail.isUp;
});

// Enter moves on to the next step, so that a habit from spreadsheets doesn't spend a try.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || event.target.tagName !== "INPUT") return;
  event.preventDefault();
  const stops = [...form.querySelectorAll(".step-entry > input, .step-entry > select, #submit")]
    .filter((stop) => !stop.closest("details:not([open])"));
  stops.find((stop) => event.target.compareDocumentPosition(stop) & Node.DOCUMENT_POSITION_FOLLOWING)?.focus();
});

if (form.dataset.poll) alone(() => awaitFeedback(form.dataset.poll));
