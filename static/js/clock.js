// A quiz's countdown. The server says how long is left, and when the quiz has ended and been collected.
import { pause, request } from "./request.js";

const clock = document.querySelector("[data-clock]");
const URGENT = 120;
const BETWEEN_ASKING = 15;
// The server collects a quiz no sooner than this after its end.
const BEFORE_COLLECTION = 3;
// The page was asked for when performance.now() was 0.
let end = clock ? clock.dataset.seconds * 1000 : Infinity;

// In seconds, or Infinity where no clock runs.
export const timeLeft = () => Math.max(0, (end - performance.now()) / 1000);

async function run() {
  const display = clock.querySelector("[role=timer]");
  const news = clock.querySelector("[role=status]");
  let spread = 0;
  let wasUp = false;
  let tick;

  function show() {
    const seconds = Math.ceil(timeLeft());
    // Just when the second changes, so that the time is up on the dot.
    clearTimeout(tick);
    tick = setTimeout(show, (timeLeft() % 1 || 1) * 1000);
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
    if (data.seconds > timeLeft() + 30) news.textContent = "You have been given more time.";
    end = asked + data.seconds * 1000;
    spread = data.spread ?? spread;
    show();
  }

  show();
  document.addEventListener("visibilitychange", () => document.hidden || ask());
  if (timeLeft() < 2 * BETWEEN_ASKING) await ask();
  for (;;) {
    const left = timeLeft();
    // A whole class's time ends at one instant, so each comes back at a moment of its own.
    const afterTheEnd = left + BEFORE_COLLECTION + Math.random() * spread;
    await pause(1000 * (left > BETWEEN_ASKING ? BETWEEN_ASKING : afterTheEnd));
    await ask();
  }
}

if (clock) run();
