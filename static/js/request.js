// Requests to our own site.

// The token is read afresh each time, because signing in again in another tab changes it.
export function csrfToken() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
}

// Resolves to {status, data}. Status 0 means that no answer came.
export async function request(url, fields, options = {}) {
  if (fields) fields.set("csrfmiddlewaretoken", csrfToken());
  try {
    const response = await fetch(url, {
      method: fields ? "POST" : "GET",
      body: fields,
      headers: { "X-Requested-With": "fetch" },
      signal: AbortSignal.timeout(20000),
      ...options,
    });
    return { status: response.status, data: await response.json().catch(() => null) };
  } catch {
    return { status: 0, data: null };
  }
}

export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
