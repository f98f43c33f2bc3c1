// The small panel in the corner that says what Python is doing. It floats, so it moves nothing.

const panel = document.getElementById("status");
const [text, bar, button] = ["p", "progress", "button"].map(tag => panel.querySelector(tag));

/** Shows a message, with a share done or an action as [label, callback]. */
export function show(message, { share, action, tone = "" } = {}) {
  if (text.textContent !== message) text.textContent = message;
  bar.hidden = share === undefined;
  bar.value = share ?? 0;
  button.hidden = !action;
  if (action) [button.textContent, button.onclick] = action;
  panel.className = tone;
  panel.hidden = false;
}

export function hide() {
  panel.hidden = true;
}

export const warn = message => show(message, { tone: "warning", action: ["Close", hide] });
export const tone = () => (panel.hidden ? null : panel.className);
