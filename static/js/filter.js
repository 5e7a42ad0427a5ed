// Narrows a long list of check boxes while typing. Those that are ticked stay in view.
// It finds what accounts/search.py finds.
const PLAIN = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", æ: "ae", œ: "oe", þ: "th", "’": "'", ß: "ss", ς: "σ" };
const plain = (text) =>
  text.normalize("NFKD").toLowerCase().replace(/\p{Mn}/gu, "").replace(/./gu, (letter) => PLAIN[letter] ?? letter);

for (const field of document.querySelectorAll("[data-filter]")) {
  const list = document.getElementById(field.dataset.filter);
  const search = field.querySelector("input");
  const rows = [...list.querySelectorAll("label")].map((label) => ({
    label,
    box: label.querySelector("input"),
    text: plain(`${label.textContent} ${label.closest("fieldset").querySelector("legend").textContent}`),
  }));

  const update = () => {
    const words = plain(search.value).split(/[\s,]+/);
    for (const row of rows) row.label.hidden = !row.box.checked && !words.every((word) => row.text.includes(word));
    for (const group of list.querySelectorAll("fieldset")) group.hidden = !group.querySelector("label:not([hidden])");
    const shown = rows.filter((row) => !row.label.hidden).length;
    const ticked = rows.filter((row) => row.box.checked).length;
    field.querySelector("[role=status]").textContent = `${shown} of ${rows.length} shown, ${ticked} ticked`;
  };

  search.addEventListener("input", update);
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  list.addEventListener("change", update);
  field.hidden = false;
  update();
}
