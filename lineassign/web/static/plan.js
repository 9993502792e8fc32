// Open an order from the timeline or a list, and move it to another line, by pointer or by keyboard.
// The report's timeline.js zooms, and gives `focusOn`, which brings out the bars of some orders.
import { act, fill, say, showRefusal } from "./actions.js";

const BARS = ".line :is(.build, .late)";
const DRAG_PIXELS = 6; // a shorter way is a click
const EDGE_PIXELS = 50; // the window scrolls while an order is dragged this near its edge

const plan = document.getElementById("plan");
const panel = document.getElementById("order");
const { run } = plan.dataset;
const keys = JSON.parse(plan.dataset.keys);
const lineNames = JSON.parse(plan.dataset.lines);
const lines = [...plan.querySelectorAll(".line")];
const mayChange = "mayChange" in plan.dataset;
let moving = null; // the bar that is picked up, the line that it is over, and its outline there

function keyOf(bar) {
  const [order, card] = keys[bar.dataset.orders];
  return { order, card };
}

function numberOf(order, card) {
  return `${keys.findIndex((key) => key[0] === order && key[1] === card)}`;
}

// Sideways only, and to the left, as the panel covers the right.
function bringIntoView(bar) {
  const view = plan.querySelector(".window");
  const left = bar?.getBoundingClientRect().left - view.getBoundingClientRect().left;
  if (left < 0 || left > view.clientWidth) view.scrollLeft += left - view.clientWidth / 4;
}

function open({ order, card }) {
  panel.innerHTML = '<p class="waiting">Opening…</p>';
  panel.showModal();
  focusOn([numberOf(order, card)]);
  bringIntoView(plan.querySelector(".line a.focus"));
  fill(panel, `order?${new URLSearchParams({ run, order, card })}`).then(() => panel.querySelector("[autofocus]")?.focus());
}

function outlineOf(bar) {
  const outline = Object.assign(document.createElement("span"), { className: "arriving" });
  Object.assign(outline.style, { left: bar.style.left, width: bar.style.width });
  return outline;
}

function pickUp(bar) {
  moving = { bar, line: bar.parentElement, outline: outlineOf(bar) };
  moveTo(bar.parentElement);
}

function moveTo(line = moving.line) {
  moving.line.classList.remove("target");
  moving.line = line;
  line.classList.add("target");
  line.append(moving.outline);
}

function putDown(isMeant) {
  const { bar, line, outline } = moving;
  moving = null;
  outline.remove();
  line.classList.remove("target");
  if (isMeant && line !== bar.parentElement) {
    act("hold", { ...keyOf(bar), line: lineNames[lines.indexOf(line)] }).catch(showRefusal);
  }
}

// Each listed hold shows as an outline on its new line.
function showHolds() {
  for (const outline of plan.querySelectorAll(".arriving")) outline.remove();
  for (const bar of plan.querySelectorAll(".leaving")) bar.classList.remove("leaving");
  for (const hold of document.querySelectorAll("[data-hold]")) {
    const [key, name] = JSON.parse(hold.dataset.hold);
    const line = lines[lineNames.indexOf(name)];
    for (const bar of plan.querySelectorAll(`${BARS}[data-orders="${numberOf(...key)}"]`)) {
      if (!line || line === bar.parentElement) continue;
      bar.classList.add("leaving");
      line.append(outlineOf(bar));
    }
  }
}

// By pointer

let pressed = null;
let wasDragged = false;

plan.addEventListener("dragstart", (event) => event.preventDefault());
plan.addEventListener("pointerdown", ({ target, button, clientY }) => {
  wasDragged = false;
  pressed = mayChange && button === 0 && target.closest(BARS) ? { bar: target.closest(BARS), clientY } : null;
});
addEventListener("pointermove", ({ clientY }) => {
  if (!pressed || (!moving && Math.abs(clientY - pressed.clientY) < DRAG_PIXELS)) return;
  if (!moving) pickUp(pressed.bar);
  wasDragged = true;
  if (clientY < EDGE_PIXELS || clientY > innerHeight - EDGE_PIXELS) scrollBy(0, clientY < EDGE_PIXELS ? -20 : 20);
  const under = lines.find((line) => {
    const { top, bottom } = line.getBoundingClientRect();
    return top <= clientY && clientY < bottom;
  });
  moveTo(under ?? moving.bar.parentElement);
});
for (const kind of ["pointerup", "pointercancel"]) {
  addEventListener(kind, () => {
    if (pressed && moving) putDown(kind === "pointerup");
    pressed = null;
  });
}

// These come before the report's own listener, which would take the highlight off again.
plan.addEventListener("click", (event) => {
  const bar = event.target.closest(".line a[href]");
  if (!bar) return;
  event.preventDefault();
  event.stopPropagation();
  if (wasDragged && event.detail) return;
  if (bar.dataset.orders) return open(keyOf(bar));
  window.open(`sheets?${new URLSearchParams({ run, kind: "setups", group: bar.hash.replace("#setup-", "") })}`);
});
document.getElementById("main").addEventListener("click", (event) => {
  const button = event.target.closest(".orders tbody tr")?.querySelector("[data-card]");
  if (button) {
    event.stopPropagation();
    open(button.dataset);
  }
  if (event.target === panel && event.clientX < panel.getBoundingClientRect().left) panel.close();
});
panel.addEventListener("close", () => focusOn([]));

// By keyboard. One bar at a time is in the order of tabs, and the arrow keys lead from it to the others.

let current = plan.querySelector(BARS);

function enter(bar) {
  bar.tabIndex = 0;
  bar.setAttribute("aria-label", bar.title);
  bar.setAttribute("aria-describedby", "keys");
}

function focus(bar) {
  if (!bar) return;
  current.tabIndex = -1;
  enter((current = bar));
  bar.focus();
}

function barBeside(bar, step) {
  const bars = [...bar.parentElement.querySelectorAll(BARS)];
  return bars[bars.indexOf(bar) + step];
}

function barAcross(bar, step) {
  const distance = (other) => Math.abs(parseFloat(other.style.left) - parseFloat(bar.style.left));
  for (let at = lines.indexOf(bar.parentElement) + step; lines[at]; at += step) {
    const [nearest] = [...lines[at].querySelectorAll(BARS)].sort((a, b) => distance(a) - distance(b));
    if (nearest) return nearest;
  }
}

function onKeyWhileMoving(key, down) {
  if (down) {
    moveTo(lines[lines.indexOf(moving.line) + down]);
    moving.line.scrollIntoView({ block: "nearest", inline: "nearest" });
    say(`Over ${lineNames[lines.indexOf(moving.line)]}. Space drops it here, and Esc puts it back.`);
  } else if ([" ", "Enter", "Escape"].includes(key)) {
    if (key === "Escape" || moving.line === moving.bar.parentElement) say("It stays where it was.");
    putDown(key !== "Escape");
  }
}

plan.addEventListener("keydown", (event) => {
  const { key, target: bar } = event;
  const down = { ArrowUp: -1, ArrowDown: 1 }[key];
  const right = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (!bar.matches(BARS) || event.altKey || !(down || right || key === " " || (moving && key !== "Tab"))) return;
  event.preventDefault();
  if (moving) {
    pressed = null;
    onKeyWhileMoving(key, down);
  } else if (key !== " ") {
    focus(down ? barAcross(bar, down) : barBeside(bar, right));
  } else if (mayChange) {
    pickUp(bar);
    say("Picked up. The up and down arrows choose a line.");
  }
});
plan.addEventListener("focusout", () => moving && !pressed && putDown(false));

if (current) enter(current);
document.addEventListener("arrived", ({ target }) => target.id === "amendments" && showHolds());
showHolds();
