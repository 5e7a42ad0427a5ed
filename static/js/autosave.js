// Saves the draft as it is typed. Until the server has it, the browser keeps a copy that outlives a reload.
import { entryOf, noteChanges } from "./answers.js";
import { timeLeft } from "./clock.js";
import { keepFor, keptFor } from "./kept.js";
import { pause, request } from "./request.js";

const AFTER_TYPING = 1200;
const WHILE_TYPING = 5000;
const BETWEEN_RETRIES = 3000;
// In a quiz's last seconds, a save waits for no earlier one, and at the very end for no more typing.
const LAST_SECONDS = 5;
const LAST_MOMENT = 400;

export class Autosave {
  constructor(form) {
    this.form = form;
    this.state = document.getElementById("save-state");
    this.trouble = document.getElementById("save-trouble");
    this.tab = crypto.getRandomValues(new Uint32Array(2)).join("x");
    this.sequence = 0;
    this.unsaved = false;
    this.queue = Promise.resolve();
    form.addEventListener("input", () => this.changed());
    form.addEventListener("focusout", () => this.timer && this.flush());
    addEventListener("online", () => this.flush());
    document.addEventListener("visibilitychange", () => document.hidden && this.flush());
    this.restore();
  }

  get revision() {
    return this.form.elements.revision;
  }

  entries() {
    const names = [...this.form.querySelectorAll("[data-step]")].map((step) => step.dataset.step);
    const filled = names.map((name) => [name.replace("answer-", ""), entryOf(this.form, name)]);
    return Object.fromEntries(filled.filter(([, text]) => text));
  }

  fill(entries) {
    for (const field of this.form.querySelectorAll("[name^=answer-]")) {
      const text = entries[field.name.replace("answer-", "")] ?? "";
      if (field.type === "radio" || field.type === "checkbox") field.checked = text.split(",").includes(field.value);
      else field.value = text;
    }
    for (const line of this.form.querySelectorAll(".step-echo")) line.replaceChildren();
    noteChanges(this.form);
  }

  changed() {
    this.unsaved = true;
    this.state.textContent = "Saving…";
    this.keep();
    // At a pause, but no later than this, so that a fast typist's work is saved too.
    this.due ??= performance.now() + WHILE_TYPING;
    clearTimeout(this.timer);
    const wait = Math.min(AFTER_TYPING, this.due - performance.now(), timeLeft() * 1000 - LAST_MOMENT);
    this.timer = setTimeout(() => this.flush(), wait);
  }

  // Resolves once the server has the entries, or has failed to take them.
  flush() {
    clearTimeout(this.timer);
    this.timer = this.due = null;
    const earlier = Promise.race([this.queue, ...(timeLeft() < 60 ? [pause((timeLeft() - LAST_SECONDS) * 1000)] : [])]);
    this.queue = earlier.then(() => this.unsaved && !this.undecided && this.save());
    return this.queue;
  }

  async save() {
    const sent = JSON.stringify(this.entries());
    const fields = new URLSearchParams(new FormData(this.form));
    fields.set("tab", this.tab);
    const sequence = ++this.sequence;
    fields.set("sequence", sequence);
    const { status, data } = await request(this.form.dataset.draft, fields, { keepalive: true });
    if (sequence !== this.sequence) return; // A later save has overtaken it.
    if (status === 200) {
      this.revision.value = data.revision;
      this.unsaved = sent !== JSON.stringify(this.entries());
      this.keep();
      this.report(this.unsaved ? "Saving…" : "Draft saved");
    } else if (status === 409) {
      this.offer(data.entries, data.revision);
    } else if (status === 423) {
      this.report("Not saved", `Not saved. ${data.error} Your entries are kept in this browser: reload the page to see what arrived.`);
    } else {
      const signedOut = status === 401 || status === 403;
      const cause = signedOut ? "You are signed out." : "The site can’t be reached.";
      const outlook = timeLeft() ? "and we keep trying" : "and you can send them to the course staff once you are back";
      this.report("Not saved", `Not saved${timeLeft() ? " yet" : " in time"}. ${cause} Your entries are kept in this browser, ${outlook}.`,
        signedOut ? [this.signInLink()] : []);
      this.timer ??= setTimeout(() => this.flush(), timeLeft() && timeLeft() < LAST_SECONDS ? LAST_MOMENT : BETWEEN_RETRIES);
    }
  }

  // Another tab has saved since this one last looked: only the student can say which entries they want.
  offer(newer, revision) {
    this.undecided = true;
    const decide = (label, entries) => {
      const button = Object.assign(document.createElement("button"), { type: "button", className: "button small", textContent: label });
      button.addEventListener("click", () => {
        this.undecided = false;
        this.revision.value = revision;
        if (entries) this.fill(entries);
        this.report("");
        this.changed();
      });
      return button;
    };
    this.report("Not saved", "Not saved. A newer draft was saved in another tab or on another device.",
      [decide("Show the newer draft", newer), decide("Keep the entries here")]);
  }

  // The entries were submitted, which saves them too.
  submitted() {
    if (!this.undecided) return;
    this.undecided = false;
    this.flush();
  }

  restore() {
    const kept = keptFor(this.form);
    const saved = this.entries();
    if (!kept || JSON.stringify(kept.entries) === JSON.stringify(saved)) return this.keep();
    const revision = this.revision.value;
    this.fill(kept.entries);
    if (kept.revision === revision || kept.tab === this.form.dataset.lastTab) return this.changed();
    this.unsaved = true;
    this.revision.value = kept.revision;
    this.offer(saved, revision);
  }

  keep() {
    keepFor(this.form, this.unsaved && { entries: this.entries(), revision: this.revision.value, tab: this.tab });
  }

  signInLink() {
    return Object.assign(document.createElement("a"), {
      href: this.form.dataset.signIn, target: "_blank", textContent: "Sign in again (opens a new tab)",
    });
  }

  report(state, trouble = "", actions = []) {
    this.state.textContent = state;
    if (trouble && trouble === this.reported) return; // A screen reader would repeat it at each retry.
    this.reported = trouble;
    if (!trouble) return this.trouble.replaceChildren();
    const notice = Object.assign(document.createElement("div"), { className: "notice bad row" });
    notice.append(Object.assign(document.createElement("span"), { textContent: trouble }), ...actions);
    this.trouble.replaceChildren(notice);
  }
}
