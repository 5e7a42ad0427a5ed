// Shows each button[data-copy] where the browser has a clipboard, and copies its value.
for (const button of navigator.clipboard ? document.querySelectorAll("[data-copy]") : []) {
  const label = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    const copied = navigator.clipboard.writeText(button.dataset.copy);
    button.textContent = await copied.then(() => "Copied", () => "Select the link and copy it");
    setTimeout(() => (button.textContent = label), 3000);
  });
}
