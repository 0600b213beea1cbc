// Two comforts for forms, which all work without this script.

// A double click sends a form once. A second copy would bear a spent code, and its refusal would hide the first reply.
const REPEAT_MILLISECONDS = 10_000;
const sentAt = new Map();
addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  if (Date.now() - (sentAt.get(event.target) ?? 0) < REPEAT_MILLISECONDS) event.preventDefault();
  else sentAt.set(event.target, Date.now());
});
addEventListener("pageshow", () => sentAt.clear());

// Someone who types minutes through a long meeting is not idle, and must not lose them with the session.
const RENEW_MILLISECONDS = 60_000;
let renewedAt = Date.now();
addEventListener("input", ({ target }) => {
  if (!target.matches("textarea") || Date.now() - renewedAt < RENEW_MILLISECONDS) return;
  renewedAt = Date.now();
  fetch("/account").catch(() => {});
});
