// A text area with line numbers, in which the place of an error can be marked.

export function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

export class Editor {
  #area;
  #copy = element("div");
  /** Where the mark starts in the text. */
  #offset = 0;

  constructor(area) {
    this.#area = area;
    this.#copy.className = "copy";
    this.#copy.ariaHidden = "true";
    area.before(this.#copy);
    area.addEventListener("input", () => this.mark());
  }

  get text() {
    return this.#area.value;
  }

  set text(text) {
    this.#area.value = text;
    this.mark();
  }

  /** Marks the word at `place`, whose column counts code points; or, with no place, nothing. */
  mark(place) {
    const lines = this.text.split("\n");
    const rows = document.createDocumentFragment();
    for (const line of lines) rows.append(element("div", line));
    const row = place && rows.children[place.line - 1];
    if (row) {
      const line = row.textContent;
      const before = [...line].slice(0, place.column - 1).join("");
      const [word] = line.slice(before.length).match(/^(\S[\p{L}\p{N}_]*)?/u);
      row.className = "faulty";
      row.replaceChildren(before, element("mark", word), line.slice(before.length + word.length));
      this.#offset = [...lines.slice(0, place.line - 1), before].join("\n").length;
    }
    this.#copy.replaceChildren(rows);
    this.#area.ariaInvalid = String(Boolean(row));
  }

  goToMark() {
    this.#area.setSelectionRange(this.#offset, this.#offset);
    this.#area.focus();
    this.#copy.querySelector("mark")?.scrollIntoView({ block: "nearest" });
  }
}
