// Send the files that the planner chooses or drops on any screen, one request each, and go to what was understood of them.
import { go, request, say, showRefusal } from "./actions.js";

const refusal = document.querySelector("#drop .refusal");
const HIDDEN = /(^|\/)(\.|~\$|__MACOSX|Thumbs\.db$|desktop\.ini$)/; // what systems and Excel leave in a folder

// Each of the `files` is its name, with slashes if it was in a folder, and the file.
async function send(files) {
  files = files.filter(([name]) => !HIDDEN.test(name));
  refusal?.replaceChildren();
  if (!files.length) say("There is no file in that.");
  let upload = "";
  try {
    for (const [at, [name, body]] of files.entries()) {
      const last = at === files.length - 1 ? "on" : "";
      say(last ? "Reading the files…" : `Taking in file ${at + 1} of ${files.length}…`, { stays: true });
      const response = await request(`upload?${new URLSearchParams({ upload, name, last })}`, { method: "POST", body });
      ({ upload } = await response.json());
    }
    if (upload) go("import");
  } catch (error) {
    say("");
    showRefusal(error, refusal);
  }
}

async function filesIn(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]];
  const reader = entry.createReader();
  const files = [];
  for (;;) {
    const entries = await new Promise((...ends) => reader.readEntries(...ends)); // a hundred at a time
    if (!entries.length) return files;
    for (const inner of entries) files.push(...(await filesIn(inner)));
  }
}

function filesOf(item) {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  return entry?.isDirectory ? filesIn(entry) : [[file.name, file]];
}

addEventListener("dragover", () => document.body.classList.add("dragging"));
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", async ({ dataTransfer }) => {
  document.body.classList.remove("dragging");
  const items = [...dataTransfer.items].filter((item) => item.kind === "file");
  if (items.length) send((await Promise.all(items.map(filesOf))).flat());
});

for (const input of document.querySelectorAll("#drop input")) {
  input.addEventListener("change", () => {
    send([...input.files].map((file) => [file.webkitRelativePath || file.name, file]));
    input.value = "";
  });
}
