// A quiz's countdown. It only displays: the server says how long is left, and when the quiz has ended.
import { pause, request } from "./request.js";

const clock = document.querySelector("[data-clock]");
const URGENT = 120;
const LAST = 10;

async function run() {
  const display = clock.querySelector("[role=timer]");
  const news = clock.querySelector("[role=status]");
  let end = null;
  const left = () => Math.max(0, (end - performance.now()) / 1000);

  function show() {
    if (end === null) return;
    const seconds = Math.ceil(left());
    display.textContent = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
    if (seconds <= URGENT && !clock.classList.contains("urgent")) news.textContent = "Less than two minutes are left.";
    if (seconds <= LAST) document.dispatchEvent(new Event("quiz-ending"));
    clock.classList.toggle("urgent", seconds <= URGENT);
    clock.classList.toggle("last", seconds <= LAST);
  }

  async function ask() {
    const { status, data } = await request(clock.dataset.clock);
    if (status !== 200) return;
    if (!data.running) return location.replace(location.pathname);
    if (end !== null && data.seconds > left() + 30) news.textContent = "You have been given more time.";
    end = performance.now() + data.seconds * 1000;
    show();
  }

  setInterval(show, 500);
  document.addEventListener("visibilitychange", () => document.hidden || ask());
  for (;;) {
    await ask();
    await pause(end === null ? 3000 : Math.min(15, left() + 1) * 1000);
  }
}

if (clock) run();
