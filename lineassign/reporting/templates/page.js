const sheets = [...document.querySelectorAll(".sheet")];

document.addEventListener("input", ({ target }) => {
  const section = target.closest("section");
  const rows = [...section.querySelectorAll("tbody tr")];
  const words = target.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    row.hidden = !words.every((word) => row.dataset.text.toLowerCase().includes(word));
  }
  section.querySelector(".no-match").hidden = rows.some((row) => !row.hidden);
});

function openSheet(hash) {
  const sheet = sheets.find((each) => `#${each.id}` === hash);
  if (sheet) {
    sheet.open = true;
    sheet.scrollIntoView();
  }
}
openSheet(location.hash);

document.addEventListener("click", ({ target }) => {
  if (target.hash) openSheet(target.hash);
  if (target.matches(".sheet button")) {
    target.closest(".sheet").classList.add("only");
    document.body.classList.add("one-sheet");
    print();
  }
});

// Sheets stay closed on screen, which keeps a large plant quick, and a closed one would not print.
let opened = [];
addEventListener("beforeprint", () => {
  const all = !document.body.classList.contains("one-sheet");
  opened = sheets.filter((sheet) => all && !sheet.open);
  for (const sheet of opened) sheet.open = true;
});
addEventListener("afterprint", () => {
  for (const sheet of opened) sheet.open = false;
  for (const each of document.querySelectorAll(".only, .one-sheet")) each.classList.remove("only", "one-sheet");
});
