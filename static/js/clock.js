// A quiz's countdown. The server says how long is left, and when the quiz has ended and been collected.
import { pause, request } from "./request.js";

const clock = document.querySelector("[data-clock]");
const URGENT = 120;
const BETWEEN_ASKING = 15;
// The server collects a quiz no sooner than this after its end.
const BEFORE_COLLECTION = 3;
let end = null;

// In seconds, or Infinity where no clock runs.
export const timeLeft = () => (end === null ? Infinity : Math.max(0, (end - performance.now()) / 1000));

async function run() {
  const display = clock.querySelector("[role=timer]");
  const news = clock.querySelector("[role=status]");
  let spread = 0;
  let wasUp = false;
  let alarm;

  function show() {
    if (end === null) return;
    const seconds = Math.ceil(timeLeft());
    display.textContent = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
    if (seconds <= URGENT && !clock.classList.contains("urgent")) news.textContent = "Less than two minutes are left.";
    clock.classList.toggle("urgent", seconds <= URGENT);
    if (wasUp === (seconds === 0)) return;
    wasUp = !wasUp;
    if (wasUp) news.textContent = "Time is up. What has been saved is being submitted for you.";
    document.dispatchEvent(new CustomEvent("quiz-time", { detail: { isUp: wasUp } }));
  }

  async function ask() {
    // Counted from the asking, so that what leaves before this end arrives before the server's.
    const asked = performance.now();
    const { status, data } = await request(clock.dataset.clock);
    if (status !== 200) return;
    if (data.collected) return location.replace(location.pathname);
    if (end !== null && data.seconds > timeLeft() + 30) news.textContent = "You have been given more time.";
    end = asked + data.seconds * 1000;
    spread = data.spread ?? spread;
    clearTimeout(alarm);
    alarm = setTimeout(show, timeLeft() * 1000);
    show();
  }

  setInterval(show, 500);
  document.addEventListener("visibilitychange", () => document.hidden || ask());
  for (;;) {
    await ask();
    const left = timeLeft();
    // A whole class's time ends at one instant, so each comes back at a moment of its own.
    const afterTheEnd = left + BEFORE_COLLECTION + Math.random() * spread;
    await pause(1000 * (end === null ? 3 : left > BETWEEN_ASKING ? BETWEEN_ASKING : afterTheEnd));
  }
}

if (clock) run();
