// A small editor for Python: a transparent text area over a coloured copy of its text.

const INDENT = "    ";
const KEYWORDS =
  "and as assert break class continue def del elif else except False finally for from global if import in " +
  "is lambda None not or pass raise return True try while with yield";
const TOKENS = new RegExp(
  [
    /(?<comment>#.*)/.source,
    /(?<string>"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')/.source,
    /(?<gap>\.\.\.)/.source,
    /(?<number>\b\d[\d_]*\.?\d*(?:e[-+]?\d+)?)/.source,
    `(?<keyword>\\b(?:${KEYWORDS.replaceAll(" ", "|")})\\b)`,
  ].join("|"),
  "g",
);

/** Fills an element with Python code, in colour. */
export function highlight(element, code) {
  const nodes = [];
  let done = 0;
  for (const match of code.matchAll(TOKENS)) {
    const className = Object.keys(match.groups).find(name => match.groups[name]);
    const token = Object.assign(document.createElement("span"), { className, textContent: match[0] });
    nodes.push(code.slice(done, match.index), token);
    done = match.index + match[0].length;
  }
  element.replaceChildren(...nodes, code.slice(done));
}

export class Editor {
  /** Takes over a `<pre>` of code. */
  constructor(pre, { onRun, onChange }) {
    this.pre = pre;
    this.area = Object.assign(document.createElement("textarea"), { spellcheck: false, autocapitalize: "off" });
    this.area.setAttribute("autocorrect", "off");
    this.area.setAttribute("aria-label", "Python code. Shift+Enter runs it. Press Escape and then Tab to leave.");
    pre.setAttribute("aria-hidden", "true");
    pre.after(this.area);
    this.value = pre.textContent;
    this.area.oninput = () => {
      this.#paint();
      onChange();
    };
    let escaped = false;
    this.area.onkeydown = event => {
      const leaving = escaped;
      if (event.key !== "Shift") escaped = event.key === "Escape";
      if (event.isComposing) return;
      if (event.key === "Enter" && (event.shiftKey || event.ctrlKey || event.metaKey)) onRun();
      else if (event.key === "Enter") this.#newLine();
      else if (event.key === "Tab" && !leaving) this.#indent(event.shiftKey);
      else return;
      event.preventDefault();
    };
  }

  get value() {
    return this.area.value;
  }

  set value(code) {
    if (this.area.value !== code) this.area.value = code;
    this.#paint();
  }

  #paint() {
    highlight(this.pre, `${this.value}\n`); // or an empty last line would take no room
  }

  /** Replaces the selection in the one way that Undo knows about. */
  #type(text) {
    document.execCommand(text ? "insertText" : "delete", false, text);
  }

  #lineStart() {
    return this.value.slice(0, this.area.selectionStart).lastIndexOf("\n") + 1;
  }

  #newLine() {
    const line = this.value.slice(this.#lineStart(), this.area.selectionStart);
    this.#type(`\n${line.match(/^ */)[0]}${line.trimEnd().endsWith(":") ? INDENT : ""}`);
  }

  #indent(back) {
    const { selectionStart, selectionEnd } = this.area;
    if (!back && selectionStart === selectionEnd) return this.#type(INDENT);
    const start = this.#lineStart();
    const lines = this.value.slice(start, selectionEnd);
    const moved = back ? lines.replace(/^ {1,4}/gm, "") : lines.replace(/^(?=.)/gm, INDENT);
    if (moved === lines) return;
    this.area.setSelectionRange(start, selectionEnd);
    this.#type(moved);
    if (selectionStart !== selectionEnd) this.area.setSelectionRange(start, start + moved.length);
  }
}
