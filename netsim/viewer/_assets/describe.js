// The words for nodes and messages that tooltips and panels share.

import { Fate, idOf, isLost, labels, nodes, phaseName, run, sends, text } from "./data.js";
import { button, make } from "./dom.js";
import { nodePhases, status } from "./history.js";
import { select, state } from "./state.js";
import { clipped, counted, dotted, number } from "./text.js";

export const nodeLink = (node) =>
  button("link", () => select(node), clipped(labels[node], 40) || '""');

/** The node's id, which is what payloads call it, and its degree. */
export const nodeIdentity = (node) =>
  dotted(run.anonymous ? "no id" : `id ${idOf(node)}`, `degree ${number(nodes.degree[node])}`);

export function nodeStatus(node) {
  const now = status(node, state.round);
  if (now !== "running") return `${now} in round ${number(nodes.ended[node])}`;
  if (!nodes.followed[node]) return "";
  const phase = phaseName(nodePhases(state.round)[node]);
  return phase ? `running, in ${phase}` : "running";
}

/** The size, channel and timing of a send. */
export function sendDetail(send) {
  const [round, start, pieces] = [sends.round[send], sends.start[send], sends.pieces[send]];
  const channel = text(sends.channel[send]);
  const slow = sends.end[send] > round + 1 && !isLost(send);
  return dotted(
    counted(sends.bits[send], "bit"),
    pieces > 1 && `stream of ${number(pieces)}`,
    channel && `channel ${channel}`,
    start > round && `queued for ${counted(start - round, "round")}`,
    slow &&
      `sent in ${number(round)}, ${sends.end[send] > run.lastRound ? "due" : "arrives"} in ${number(sends.end[send])}`,
  );
}

/** What a fault did to a send, or null. */
export function sendFault(send) {
  if (isLost(send))
    return make("b.dropped", sends.fate[send] === Fate.CUT ? " dropped: link down" : " dropped");
  const late = sends.end[send] - sends.start[send] - sends.pieces[send];
  return late ? make("b.delayed", ` delayed by ${counted(late, "round")}`) : null;
}
