// Runs before the page is drawn, so that it never flashes in the wrong theme.
{
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: light)");
  const KEY = "ffwidgets:theme";
  let chosen = null;
  const apply = () => (root.dataset.jpThemeLight = chosen ? chosen === "light" : system.matches);
  try {
    chosen = localStorage.getItem(KEY);
  } catch {
    // Storage is refused, so a choice lasts only for this page.
  }
  apply();
  system.addEventListener("change", apply);
  document.addEventListener("click", ({ target }) => {
    if (!target.matches?.("button.theme")) return;
    chosen = root.dataset.jpThemeLight === "true" ? "dark" : "light";
    apply();
    try {
      localStorage.setItem(KEY, chosen);
    } catch {
      // As above.
    }
  });
  root.classList.add("scripted");

  /** Says why nothing is live, when the page's own modules do not load or do not parse. */
  window.scriptsFailed = () => {
    if (root.dataset.ffw || !document.querySelector(".cell")) return;
    root.dataset.ffw = "failed";
    const panel = document.getElementById("status");
    const reason =
      location.protocol === "file:"
        ? "These pages need a web server. In their folder, run: python -m http.server"
        : "The page's scripts did not load. Reload it, or try a newer browser.";
    panel.querySelector("p").textContent = `Python could not start, so the plots stay as pictures. ${reason}`;
    Object.assign(panel, { hidden: false, className: "warning", onclick: () => (panel.hidden = true) });
  };
  addEventListener("load", scriptsFailed);
}
