// The pages that an LMS opens. All but the last step of a registration also work without this.

function dialogThatOpenedUs() {
  try {
    return window.opener?.document.querySelector("[data-awaits-answer]") ? window.opener : null;
  } catch {
    return null; // Another site's window.
  }
}

// The LMS waits for a deep link in its dialog, so a new window sends the answer from there.
const answer = document.querySelector("[data-answer]");
if (answer) {
  const dialog = window.top === window ? dialogThatOpenedUs() : null;
  if (dialog) {
    dialog.postMessage({ action: answer.action, token: answer.elements.JWT.value }, location.origin);
    window.addEventListener("message", (event) => event.source === dialog && window.close());
  } else {
    answer.submit();
  }
}

if (document.querySelector("[data-awaits-answer]")) {
  window.addEventListener("message", ({ origin, source, data }) => {
    if (origin !== location.origin || !data?.token) return;
    const form = Object.assign(document.createElement("form"), { method: "post", action: data.action });
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "JWT", value: data.token }));
    source.postMessage("sent", origin);
    document.body.appendChild(form).submit();
  });
}

document.querySelector("[data-close-registration]")?.addEventListener("click", () => {
  const lms = window.parent === window ? window.opener : window.parent;
  lms?.postMessage({ subject: "org.imsglobal.lti.close" }, "*");
});

const zones = document.querySelector("[data-local-zone] [name=time_zone]");
const localZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zones && [...zones.options].some((option) => option.value === localZone)) zones.value = localZone;
