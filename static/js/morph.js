// Makes part of the page equal to a fresh copy from the server, keeping focus, caret, scroll and what is being typed.

const isControl = (node) => node.matches("input, select, textarea");

// `busy(control)` says whether the reader has changed a control since the copy was asked for.
export function morph(old, fresh, busy) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (fresh.hasAttribute("data-own")) return;
  // While the text has faults, the last good preview stays in view, out of reach.
  old.toggleAttribute("inert", fresh.hasAttribute("data-stale"));
  if (old.inert) return;

  const state = isControl(old) && (busy(old) ? old : fresh);
  const { value, checked } = state || {};
  copyAttributes(old, fresh);
  if (!old.matches("textarea")) morphChildren(old, fresh, busy);
  if (state && old.value !== value) old.value = value;
  if (state && old.matches("input")) old.checked = checked;
}

function copyAttributes(old, fresh) {
  if (old.matches("details") && old.id && !fresh.hasAttribute("data-must-open")) fresh.open = old.open;
  if (old.matches("details:not([id])")) fresh.open ||= old.open;
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "style") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

function morphChildren(old, fresh, busy) {
  const idOf = (node) => node.id || node.dataset?.step || "";
  const alike = (one, other) => one.nodeName === other.nodeName && idOf(one) === idOf(other);
  let cursor = old.firstChild;
  for (const wanted of [...fresh.childNodes]) {
    let match = cursor;
    while (match && idOf(wanted) && !alike(match, wanted)) match = match.nextSibling;
    if (match && alike(match, wanted)) {
      removeUpTo(cursor, match);
      cursor = match.nextSibling;
      morph(match, wanted, busy);
    } else {
      old.insertBefore(wanted, cursor);
    }
  }
  removeUpTo(cursor, null);
}

function removeUpTo(node, end) {
  while (node !== end) {
    const next = node.nextSibling;
    node.remove();
    node = next;
  }
}
