// What ipywidgets cannot be told from Python. Every view brings this script, and it runs once on a page.
if (!window.ffwPage) {
  window.ffwPage = true;
  const set = (node, name, text) => text && node.getAttribute(name) !== text && node.setAttribute(name, text);

  // A slider's own value is only the number of its stop, so it speaks that of the number box beside it.
  const describeSliders = () => {
    for (const handle of document.querySelectorAll(".ffw .noUi-handle")) {
      const slider = handle.closest(".widget-slider"), control = slider.closest(".ffw-control");
      const box = control?.querySelector(".ffw-number"), input = box?.querySelector("input");
      const name = (box ?? slider).querySelector(".widget-label")?.textContent.trim();
      const unit = control?.querySelector(".ffw-unit")?.textContent ?? "";
      const spoken = slider.closest(".ffw").querySelector("[data-slider-value]")?.dataset.sliderValue;
      set(handle, "aria-label", name ? `${name} slider` : slider.title);
      set(handle, "aria-valuetext", input ? `${input.value} ${unit}`.trim() : spoken);
    }
  };

  // An option "Group ▸ Name" goes under a heading. Its index, which is all that Python hears, stays.
  const groupOptions = () => {
    for (const menu of document.querySelectorAll(".ffw-grouped select:not(:has(optgroup))")) {
      const chosen = menu.selectedIndex;
      let group;
      for (const option of [...menu.options]) {
        const [heading, name] = option.textContent.split(/\s▸\s/);
        if (!name) continue;
        if (group?.label !== heading) group = menu.appendChild(Object.assign(document.createElement("optgroup"), {label: heading}));
        option.textContent = name;
        group.append(option);
      }
      menu.selectedIndex = chosen;
    }
  };

  // Only the browser knows the page's address. If it refuses to copy, the link is there to be copied by hand.
  const copyLinks = () => {
    for (const field of document.querySelectorAll(".ffw-link input[data-address]")) {
      // In an inline handler, a bare `URL` is the document's own address.
      field.value = new window.URL(field.dataset.address, location.href).href;
      delete field.dataset.address;
      const asked = field.closest(".ffw").contains(document.activeElement);
      if (!asked) continue;
      field.select();
      const done = () => (field.previousElementSibling.textContent = "Copied");
      if (navigator.clipboard) navigator.clipboard.writeText(field.value).then(done, () => {});
      else if (document.execCommand("copy")) done();
    }
  };

  let timer;
  const tend = () => {
    timer = null;
    describeSliders();
    groupOptions();
    copyLinks();
    // No event says that a box has a new value from Python, so keep looking while a slider has the focus.
    if (document.activeElement?.matches(".ffw .noUi-handle")) soon();
  };
  const soon = () => (timer ??= setTimeout(tend, 120));
  new MutationObserver(changes => {
    if (changes.some(change => change.attributeName)) describeSliders();
    soon();
  }).observe(document.body, {childList: true, subtree: true, attributeFilter: ["aria-valuetext"]});
  document.addEventListener("focusin", tend);
  soon();
}
