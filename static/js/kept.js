// The browser's own copy of entries that the server has not confirmed. It outlives a reload.

const keyOf = (element) => `convecta-draft-${element.dataset.store}`;

export function keptFor(element) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(element)));
  } catch {
    return null;
  }
}

export function keepFor(element, copy) {
  try {
    if (copy) localStorage.setItem(keyOf(element), JSON.stringify(copy));
    else localStorage.removeItem(keyOf(element));
  } catch {
    // Storage is switched off or full. The server's copy and the visible warning remain.
  }
}
