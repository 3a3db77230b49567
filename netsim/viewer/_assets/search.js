// Finds a node by its label, or by its id as "#12".

import { idOf, labels } from "./data.js";
import { byId, make } from "./dom.js";
import { select } from "./state.js";

const MOST_MATCHES = 10;

const fold = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let folded = null;

function find(typed) {
  folded ??= labels.map(fold);
  const wanted = fold(typed);
  const tests = [
    (node) => labels[node] === typed,
    (node) => folded[node] === wanted || (idOf(node) && typed === `#${idOf(node)}`),
    (node) => folded[node].startsWith(wanted),
    (node) => folded[node].includes(wanted),
  ];
  const every = [...labels.keys()];
  return [...new Set(tests.flatMap((test) => every.filter(test).slice(0, MOST_MATCHES)))].slice(
    0,
    MOST_MATCHES,
  );
}

export function startSearch() {
  const [input, list] = [byId("search"), byId("matches")];
  let [found, current] = [[], 0];

  function choose(node) {
    input.value = "";
    input.blur();
    select(node);
  }

  function show() {
    const items = found.map((node, i) => {
      const item = make("li", labels[node]);
      Object.assign(item, { role: "option", ariaSelected: i === current });
      item.addEventListener("click", () => choose(node));
      return item;
    });
    list.replaceChildren(
      ...(items.length ? items : [make("li.muted", "No such node on this page")]),
    );
    list.hidden = !input.value.trim() || document.activeElement !== input;
    input.ariaExpanded = !list.hidden;
  }

  input.addEventListener("input", () => {
    [found, current] = [input.value.trim() ? find(input.value.trim()) : [], 0];
    show();
  });
  input.addEventListener("keydown", (event) => {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && input.value && found.length) choose(found[current]);
    if (!move || !found.length) return;
    event.preventDefault();
    current = (current + move + found.length) % found.length;
    show();
  });
  input.addEventListener("focus", show);
  input.addEventListener("blur", show);
  list.addEventListener("mousedown", (event) => event.preventDefault()); // Keeps the list open.
}
