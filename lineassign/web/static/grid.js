// A grid saves each cell as the planner leaves it, and shows the faults of the data at their cells.
import { act, fill, parsed, post, refill, Refusal, showRefusal } from "./actions.js";

const CONFLICT = 409;
const CHECK_MILLISECONDS = 300;
const grid = document.getElementById("grid");
const faults = document.getElementById("faults");
const note = document.body.appendChild(Object.assign(document.createElement("div"), { id: "cell-note", role: "alert" }));
let saving = Promise.resolve(); // one at a time, as each save gives its row a new digest
let checking;

function textOf(control) {
  return control.type === "checkbox" ? `${Number(control.checked)}` : control.value;
}

function storedText(control) {
  if (control.type === "checkbox") return `${Number(control.defaultChecked)}`;
  return control.options ? control.querySelector("[selected]")?.value : control.defaultValue;
}

function setText(control, text) {
  if (control.type === "checkbox") control.checked = text === "1";
  else control.value = text;
}

function versionOf(row) {
  return { table: grid.dataset.table, rowid: row.dataset.rowid, digest: row.dataset.digest };
}

function save(control) {
  saving = saving.then(() => isBeingChanged(control) && saveNow(control));
}

async function saveNow(control) {
  const [row, cell, text] = [control.closest("tr"), control.parentElement, textOf(control)];
  try {
    const { parts } = await post("edit-cell", { ...versionOf(row), column: control.name, text }, true);
    takeOver(row, parsed(parts.row), control, text);
    document.getElementById("undo")?.replaceWith(parsed(parts.undo));
    accept(cell);
    clearTimeout(checking);
    checking = setTimeout(fill, CHECK_MILLISECONDS, faults, faults.dataset.load);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status === CONFLICT) return refuseRow(error);
    cell.classList.add("refused");
    cell.dataset.refusal = `${parsed(error.html).textContent.trim()} It is not saved. Esc brings back the old value.`;
    control.ariaInvalid = "true";
    if (!isBeingChanged(document.activeElement)) control.focus();
    showNote(cell);
  }
}

async function refuseRow(error) {
  if (error.status === CONFLICT) await refill(document.querySelector("[data-fills=grid]"));
  showRefusal(error);
}

function isBeingChanged(control) {
  return control.matches("tbody :is(input, select)") && textOf(control) !== storedText(control);
}

// The row's controls stay, as the planner may be typing in one. They only learn what is stored now.
function takeOver(row, stored, control, text) {
  Object.assign(row.dataset, stored.dataset);
  const fresh = stored.querySelector(`[name="${control.name}"]`);
  const current = textOf(control);
  if (control.options) control.replaceChildren(...fresh.cloneNode(true).children);
  else Object.assign(control, { defaultValue: fresh.defaultValue, defaultChecked: fresh.defaultChecked });
  setText(control, current === text ? storedText(fresh) : current);
}

function accept(cell) {
  cell.classList.remove("refused");
  delete cell.dataset.refusal;
  cell.firstElementChild.ariaInvalid = null;
  showNote(document.activeElement.closest("td"));
}

function showNote(cell) {
  const text = cell?.dataset.refusal ?? cell?.title;
  note.hidden = !text;
  if (!text) return;
  note.textContent = text;
  note.className = `verdict ${cell.matches(".refused, .error") ? "bad" : "hint"}`;
  const { left, top, bottom } = cell.getBoundingClientRect();
  note.style.left = `${Math.max(Math.min(left, innerWidth - 520), 0)}px`;
  note.style.top = `${bottom + note.offsetHeight + 4 < innerHeight ? bottom + 4 : top - note.offsetHeight - 4}px`;
}

function markFaults() {
  const { faults: found = "[]", tables = "" } = faults.querySelector("[data-faults]")?.dataset ?? {};
  const rows = new Map([...grid.querySelectorAll("tbody tr")].map((row) => [row.dataset.key, row]));
  for (const cell of grid.querySelectorAll(".error, .warning")) {
    cell.classList.remove("error", "warning");
    cell.title = "";
  }
  for (const { key, column, severity, text } of JSON.parse(found)) {
    const row = rows.get(key);
    const cell = row?.querySelector(`[name="${column}"]`)?.parentElement ?? row?.cells[0];
    if (cell && !cell.title) {
      cell.classList.add(severity);
      cell.title = text;
    }
  }
  for (const tab of document.querySelectorAll(".tabs [data-table]")) {
    tab.classList.toggle("faulty", tables.split(" ").includes(tab.dataset.table));
  }
}

// As in a spreadsheet. In a list, the arrows move too, and Space or Alt+Down opens it.
grid.addEventListener("keydown", (event) => {
  const control = event.target;
  if (!control.matches("tbody :is(input, select)") || event.altKey) return;
  const [cell, row] = [control.parentElement, control.closest("tr")];
  if (event.key === "Escape") {
    setText(control, storedText(control));
    accept(cell);
  } else if (["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) {
    event.preventDefault();
    const next = event.key === "ArrowUp" || event.shiftKey ? row.previousElementSibling : row.nextElementSibling;
    const target = next?.cells[cell.cellIndex].firstElementChild;
    if (!target) return save(control);
    target.focus();
    target.select?.();
  }
});
grid.addEventListener("change", ({ target }) => {
  if (!isBeingChanged(target)) accept(target.parentElement);
  save(target);
});
grid.addEventListener("focusin", ({ target }) => showNote(target.closest("td")));
grid.addEventListener("focusout", () => showNote(null));
grid.addEventListener("click", async ({ target }) => {
  if (!target.matches(".remove")) return;
  await saving;
  act("remove-row", versionOf(target.closest("tr"))).catch(refuseRow);
});
document.addEventListener("arrived", markFaults);
addEventListener("scroll", () => showNote(document.activeElement.closest("td")), true);
showNote(null);
markFaults();
