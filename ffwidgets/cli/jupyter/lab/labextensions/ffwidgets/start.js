// Makes a lesson live when it is opened, and leaves the reader at the top.
// Only the package's own code is run unasked. Any other notebook that uses ffwidgets gets a button.
(() => {
  const BUTTON_STYLE = `position: absolute; top: 3.2em; right: 2em; z-index: 10; padding: .6em 1.1em; border: 0;
    border-radius: 2em; background: #1a6bb0; color: #fff; font: 600 15px var(--jp-ui-font-family);
    box-shadow: 0 2px 8px #0005; cursor: pointer`;
  const PICTURE_STYLE = `margin-left: calc(var(--jp-cell-prompt-width) + 1em); color: var(--jp-ui-font-color2);
    --ffw-text: var(--jp-ui-font-color1); --ffw-page: var(--jp-layout-color0)`;
  const config = JSON.parse(document.getElementById("jupyter-config-data").textContent);

  const codeOf = panel =>
    panel.content.widgets.filter(cell => cell.model.type === "code").map(cell => cell.model.sharedModel.getSource());

  function isPackaged(panel) {
    const code = JSON.stringify(codeOf(panel).filter(source => source.trim()));
    return JSON.parse(config.ffwidgetsLessons ?? "[]").some(lesson => JSON.stringify(lesson) === code);
  }

  // Python imports from the notebook's folder first, so a module there could stand in for one of ours.
  async function hasModulesBeside(panel, contents) {
    const list = async path => (await contents.get(path)).content;
    const isModule = file => /\.(pyc?|pyw|pyd|so)$/i.test(file.name);
    const files = await list(panel.context.path.split("/").slice(0, -1).join("/"));
    const inside = await Promise.all(files.filter(file => file.type === "directory").map(file => list(file.path)));
    return [...files, ...inside.flat()].some(isModule);
  }

  // The tour has a picture in the place of its first plot, until that plot or an error appears.
  function showPicture(panel) {
    if (panel.context.path.split("/").at(-1) !== config.ffwidgetsTour || !isPackaged(panel)) return;
    const draws = ({model}) => model.type === "code" && !model.getMetadata("tags")?.includes("setup");
    const {node} = panel.content.widgets.find(draws);
    const picture = document.createElement("div");
    picture.className = "ffw-first-picture";
    picture.style.cssText = PICTURE_STYLE;
    picture.innerHTML = `<div>This is a picture until Python has started.</div>${config.ffwidgetsPicture}`;
    picture.querySelector("svg").style.cssText = "max-width: 100%; max-height: 52vh";
    const follow = () => {
      if (node.querySelector(".ffw, [data-mime-type$=stderr], [data-mime-type$=error]")) {
        observer.disconnect();
        picture.remove();
      } else if (node.lastChild !== picture) node.append(picture); // JupyterLab fills a cell in late
    };
    const observer = new MutationObserver(follow);
    observer.observe(node, {childList: true, subtree: true});
    follow();
  }

  async function prepare(panel, contents, actions) {
    const {content: notebook, sessionContext: session} = panel;
    await panel.context.ready;
    showPicture(panel);
    await Promise.all([panel.revealed, session.ready]);
    const kernel = session.session?.kernel;
    if (!kernel || !codeOf(panel).some(source => /^\s*(import|from) ffwidgets\b/m.test(source))) return;

    const button = document.createElement("button");
    Object.assign(button, {className: "ffw-run", textContent: "▶ Run this notebook", hidden: true});
    button.style.cssText = BUTTON_STYLE;
    button.onclick = () => {
      button.hidden = true;
      if (actions.runCells) return actions.runCells(notebook, notebook.widgets, session);
      // JupyterLab 4.0 can only run them all, which jumps to the end.
      return actions.runAll(notebook, session).then(() => notebook.scrollToItem((notebook.activeCellIndex = 0)));
    };
    panel.node.append(button);

    let started = false;
    actions.executionScheduled.connect((_, run) => {
      if (run.notebook === notebook) started = button.hidden = true;
    }, panel);
    session.statusChanged.connect((_, status) => {
      if (status.endsWith("restarting")) button.hidden = false;
    });

    // After a reload the kernel still has its widgets, and whatever the reader did with them.
    const reply = await kernel.requestExecute({code: "", silent: true}).done;
    if (reply.content.execution_count > 0) return;
    const ours = isPackaged(panel) && !(await hasModulesBeside(panel, contents).catch(() => true));
    if (started) return;
    if (ours && isPackaged(panel)) button.onclick();
    else button.hidden = false;
  }

  // JupyterLab loads an extension as a container with `init` and `get`, which needs no bundler.
  let shared;
  (window._JUPYTERLAB ??= {}).ffwidgets = {
    init: scope => void (shared = scope),
    async get() {
      const {INotebookTracker, NotebookActions} = (await Object.values(shared["@jupyterlab/notebook"])[0].get())();
      const seen = new WeakSet();
      const activate = (app, tracker) =>
        tracker?.currentChanged.connect((_, panel) => {
          if (panel && !seen.has(panel)) seen.add(panel), prepare(panel, app.serviceManager.contents, NotebookActions);
        });
      const plugin = {id: "ffwidgets:start", autoStart: true, optional: [INotebookTracker], activate};
      return () => ({__esModule: true, default: plugin});
    },
  };
})();
