// Without its kernel a control would take a new value beside the old result. So stop them all, and say why.
(function watchKernel() {
  const kernel = window.jupyterapp?.widgetManager?.kernel;
  if (!kernel) return setTimeout(watchKernel, 200);
  let connected = false;
  const check = () => {
    connected ||= kernel.connectionStatus === "connected";
    // What was typed or sent in a gap may be lost, and a restarted kernel has no widgets, so only a reload mends it.
    if (/dead|restarting/.test(kernel.status) || (connected && kernel.connectionStatus !== "connected")) {
      document.getElementById("ffw-lost").hidden = false;
      document.body.classList.add("ffw-disconnected");
      for (const output of document.querySelectorAll(".jp-OutputArea")) output.inert = true;
    }
  };
  for (const signal of [kernel.statusChanged, kernel.connectionStatusChanged, kernel.disposed]) signal.connect(check);
  check();
})();

// Changing the theme keeps the rest of the query, which may be a link to a cell.
{
  const link = document.getElementById("ffw-theme"), query = new URLSearchParams(location.search);
  query.set("theme", new URL(link.href).searchParams.get("theme"));
  query.delete("token");
  link.search = query;
}

// The page is hidden while it loads, so the browser cannot go to a heading by itself.
(function goToHeading() {
  const heading = document.getElementById(location.hash.slice(1));
  if (heading) heading.offsetParent ? setTimeout(() => heading.scrollIntoView(), 800) : setTimeout(goToHeading, 200);
})();
