// Nodes and their names.

import { nodeRadius, onScreen, screenX, screenY } from "./camera.js";
import { idOf, labels, nodes, partlyFollowed, run, text } from "./data.js";
import { nodePhases, status } from "./history.js";
import { scene } from "./scene.js";
import { state } from "./state.js";
import { clipped } from "./text.js";
import { SANS, colors, groupColor, phaseColor, tint } from "./theme.js";

const MOST_NAMES = 400;

function disc(context, x, y, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

export function cross(context, x, y, size) {
  context.beginPath();
  context.moveTo(x - size, y - size);
  context.lineTo(x + size, y + size);
  context.moveTo(x + size, y - size);
  context.lineTo(x - size, y + size);
  context.stroke();
}

function colorOf(node) {
  if (state.coloring === "phase") return phaseColor(nodePhases(state.round)[node]);
  return groupColor(state.coloring === "result" ? nodes.group[node] : -1);
}

/** `sending` flags the nodes to mark in place of their messages, or is null. */
export function drawNodes(context, sending) {
  const usual = nodeRadius();
  for (const node of scene.nodes.toReversed()) {
    const [x, y] = [screenX(node), screenY(node)];
    if (!onScreen(x, y, usual)) continue;
    const now = status(node, state.round);
    const full = now === "crashed" ? colors.dropped : colorOf(node);
    const plain = full === colors.node;
    const aside = scene.near ? !scene.near[node] : partlyFollowed && !nodes.followed[node];
    const color = aside ? tint(full, scene.near ? 0.3 : 0.5) : full;
    const radius = node === state.selected || now === "crashed" ? Math.max(usual, 6) : usual;
    if (radius < 3) {
      // Too small for a ring, so the dot itself tells what the node does.
      context.fillStyle = plain && now === "running" ? tint(color, 0.75) : color;
      if (plain && sending?.[node]) context.fillStyle = colors.message;
      disc(context, x, y, radius + (plain && !sending?.[node] ? 0 : 0.5));
      context.fill();
      continue;
    }
    context.fillStyle = tint(color, { running: plain ? 0.1 : 0.4, returned: 1, crashed: 0 }[now]);
    context.strokeStyle = color;
    context.lineWidth = radius > 7 ? 2 : 1.2;
    disc(context, x, y, radius);
    context.fill();
    context.stroke();
    if (now === "crashed") cross(context, x, y, 0.65 * radius);
    if (sending?.[node]) {
      context.fillStyle = colors.message;
      disc(context, x, y, 0.6 * radius);
      context.fill();
    }
  }
  context.lineWidth = 2;
  const failed = state.round === run.lastRound ? run.failedNode : -1;
  for (const [node, color] of [
    [state.hovered, colors.muted],
    [state.selected, colors.ink],
    [failed, colors.dropped],
  ]) {
    if (node < 0 || (state.neighborhood && !scene.near[node])) continue;
    context.strokeStyle = color;
    disc(context, screenX(node), screenY(node), Math.max(usual, 6) + 4);
    context.stroke();
  }
}

const prominent = () =>
  scene.nodes.filter(
    (node) => (!scene.near || scene.near[node]) && onScreen(screenX(node), screenY(node)),
  );

/** Keeps texts off the nodes. */
export function reserveNodes(space) {
  const size = 1.7 * nodeRadius();
  for (const node of prominent()) space.take(screenX(node), screenY(node), size, size);
}

function nameOf(node) {
  if (state.naming === "id") return idOf(node);
  return clipped(state.naming === "output" ? text(nodes.output[node]) : labels[node], 22);
}

/** Returns the direction in which a node's name is least likely to be taken for another's. */
function openSide(node, others) {
  if (state.neighborhood) return [scene.x[node], scene.y[node]];
  let [awayX, awayY] = [0, 0.01];
  for (const other of others) {
    const [dx, dy] = [scene.x[node] - scene.x[other], scene.y[node] - scene.y[other]];
    const weight = 1 / (dx * dx + dy * dy + 0.1) ** 2;
    awayX += dx * weight;
    awayY += dy * weight;
  }
  return [awayX, awayY];
}

/** Names as many nodes as `space` has room for, the important ones first. */
export function drawNames(context, space) {
  const radius = nodeRadius();
  const size = Math.max(11, Math.min(8 + 0.48 * radius, 15));
  if (state.naming === "none") return;
  const named = prominent().slice(
    0,
    radius < 3.5 && nodes.length > 100 && !state.neighborhood
      ? Number(state.selected >= 0)
      : MOST_NAMES,
  );
  const names = named.map(nameOf);
  const longest = Math.max(...names.map((name) => name.length));
  const innerSize = Math.min(size, (3.1 * radius) / Math.max(longest, 2));
  context.textAlign = "center";
  context.strokeStyle = colors.paper;
  context.lineWidth = 3.5;
  named.forEach((node, i) => {
    const [x, y, name, now] = [screenX(node), screenY(node), names[i], status(node, state.round)];
    if (innerSize >= 9.5 && now !== "crashed") {
      context.font = `600 ${innerSize}px ${SANS}`;
      context.fillStyle = now === "returned" ? colors.paper : colors.ink;
      return context.fillText(name, x, y + 0.5, 1.8 * radius);
    }
    const strong =
      node === state.selected || (state.coloring === "result" && nodes.group[node] >= 0);
    context.font = `${strong ? 600 : 400} ${size}px ${SANS}`;
    const width = context.measureText(name).width + 2;
    const gap = node === state.selected ? Math.max(radius, 6) + 7 : radius + 3;
    const [dx, dy] = [gap + width / 2, gap + size / 2];
    const sides = [
      [0, dy],
      [0, -dy],
      [dx, 0],
      [-dx, 0],
    ];
    for (const flip of [1, -1]) sides.push([flip * (dx - 4), dy - 5], [flip * (dx - 4), 5 - dy]);
    const [awayX, awayY] = openSide(node, named);
    const openness = ([sx, sy]) => (sx * awayX + sy * awayY) / Math.hypot(sx, sy);
    sides.sort((a, b) => openness(b) - openness(a));
    const side = sides.find(([sx, sy]) => space.claim(x + sx, y + sy, width, size + 1));
    if (!side && node !== state.selected) return;
    const [sx, sy] = side ?? sides[0];
    context.fillStyle = colors.ink;
    context.strokeText(name, x + sx, y + sy);
    context.fillText(name, x + sx, y + sy);
  });
}
