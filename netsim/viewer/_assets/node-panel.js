// The side panel for the chosen node: its output, and its messages and notes round by round.

import {
  NoteKind,
  isLost,
  labels,
  nodes,
  notes,
  phaseName,
  portsOf,
  rawText,
  run,
  sends,
  text,
} from "./data.js";
import { nodeIdentity, nodeLink, nodeStatus, sendDetail, sendFault } from "./describe.js";
import { button, facts, make, swatch } from "./dom.js";
import { groups } from "./groups.js";
import { countUpTo, receiversOf, storyOf } from "./history.js";
import { goTo } from "./player.js";
import { select, state } from "./state.js";
import { number, printableLines } from "./text.js";
import { groupColor } from "./theme.js";

const PAGE = 120;
const NAMES_SHOWN = 4;
const PORTS_SHOWN = 500;
const FILTERS = {
  All: () => true,
  Received: ({ kind }) => kind === "received",
  Sent: ({ kind }) => kind === "sent",
  Notes: ({ kind }) => kind === "note" || kind === "end",
};

let filter = "All";
let ports = new Map(); // Those of the node that the panel shows.

/** Names a neighbour, and the port by which this node knows it. */
const neighborLink = (node) =>
  make("span", nodeLink(node), ports.has(node) && make("span.muted", ` (port ${ports.get(node)})`));

function portList() {
  const entry = ([node, port]) => make("span", make("span.muted", `${port}: `), nodeLink(node));
  const more = ports.size > PORTS_SHOWN && make("span.muted", "…");
  return ports.size > 0 && make("span.ports", [...ports].slice(0, PORTS_SHOWN).map(entry), more);
}

function receiverNames(send) {
  const all = [...receiversOf(send)];
  const links = (some) => some.flatMap((node, i) => [i > 0 && ", ", neighborLink(node)]);
  if (all.length <= NAMES_SHOWN) return links(all);
  const words =
    sends.first[send] < 0 ? `all ${number(all.length)} neighbours` : `${number(all.length)} nodes`;
  const summary = button("link", () => summary.replaceWith(make("span", links(all))), words);
  return summary;
}

function noteItem(note) {
  const value = notes.value[note];
  if (notes.kind[note] === NoteKind.LOG)
    return make("li.note", "Note", make("code", printableLines(rawText(value))));
  if (notes.kind[note] === NoteKind.FULL)
    return make("li.full", "Found the queue to ", nodeLink(value), " full");
  return make("li.muted", value < 0 ? "Left its phase" : `In phase ${phaseName(value)}`);
}

function eventItem(node, { kind, row }) {
  if (kind === "note") return noteItem(row);
  if (kind === "end") {
    if (nodes.crashed[node]) return make("li.crashed", "Crashed");
    return make("li", "Returned", make("code", text(nodes.output[node])));
  }
  const to = nodes.followed[node] ? "→ to " : "→ to at least ";
  const who =
    kind === "sent" ? [to, receiverNames(row)] : ["← from ", neighborLink(sends.sender[row])];
  const detail = make("span.detail", ` · ${sendDetail(row)}`);
  const missed =
    kind === "received" && !isLost(row) && sends.end[row] > nodes.ended[node] - nodes.crashed[node];
  const fate = [sendFault(row), missed && make("b.muted", " too late to be read")];
  return make(`li.${kind}`, ...who, fate, detail, make("code", text(sends.payload[row])));
}

/** Lists a page of the events around `anchor`, and scrolls to that one. */
function showEvents(box, node, events, anchor) {
  const [first, stop] = [Math.max(0, anchor - PAGE / 2), Math.min(events.length, anchor + PAGE)];
  const list = make("ol");
  let target = null;
  for (let i = first; i < stop; i++) {
    const { round } = events[i];
    const items = [eventItem(node, events[i])];
    if (i === first || round !== events[i - 1].round) {
      items.unshift(
        make(
          "li.round",
          button("link", () => goTo(round), `Round ${number(round)}`),
        ),
      );
    }
    for (const item of items) {
      item.classList.toggle("current", round === state.round);
      item.classList.toggle("later", round > state.round);
    }
    if (i <= anchor) target = items[0];
    list.append(...items);
  }
  const turn = (words, to) =>
    make(
      "p",
      button("link", () => showEvents(box, node, events, to), words),
    );
  box.replaceChildren(list);
  if (first > 0) box.prepend(turn(`${number(first)} earlier`, first));
  if (stop < events.length) box.append(turn(`${number(events.length - stop)} later`, stop));
  if (!events.length) box.append(make("p.muted", "Nothing recorded."));
  box.scrollTop = (target?.offsetTop ?? 0) - 40;
}

/** Fills the panel, and returns a function that brings it up to the current round. */
export function showNode(panel, node) {
  const [now, box, filters] = [make("span"), make("div"), make("div")];
  [box.id, filters.id] = ["history", "filters"];
  ports = portsOf(node);
  const group = nodes.group[node];
  const code = (index) => index >= 0 && make("code", text(index));
  const about = make(
    "section",
    make(
      "div.node-head",
      make("h2", labels[node]),
      button("", () => select(-1), "Close"),
    ),
    facts([
      ["Node", nodeIdentity(node)],
      ["Ports", portList()],
      ["Cut", run.cut && (nodes.inside[node] ? "inside" : "outside")],
      ["Now", now],
      ["Input", code(nodes.input[node])],
      ["Output", code(nodes.output[node])],
      [
        "Result",
        run.grouped && group >= 0 && make("span", swatch(groupColor(group)), groups[group].name),
      ],
    ]),
    !nodes.followed[node] && make("p.delayed", run.unfollowed),
  );
  const refresh = () => {
    now.textContent = nodeStatus(node) || "not recorded";
    const events = storyOf(node).events.filter(FILTERS[filter]);
    showEvents(
      box,
      node,
      events,
      countUpTo(
        events.map(({ round }) => round),
        state.round - 1,
      ),
    );
    for (const choice of filters.children) choice.ariaPressed = choice.textContent === filter;
  };
  for (const name of Object.keys(FILTERS)) {
    const choose = () => {
      filter = name;
      refresh();
    };
    filters.append(button("", choose, name));
  }
  panel.replaceChildren(about, filters, box);
  return refresh;
}
