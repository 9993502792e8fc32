document.addEventListener("input", ({ target }) => {
  if (target.type !== "search") return;
  const section = target.closest("section");
  const rows = [...section.querySelectorAll("tbody tr")];
  const words = target.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    row.hidden = !words.every((word) => row.dataset.text.toLowerCase().includes(word));
  }
  section.querySelector(".no-match").hidden = rows.some((row) => !row.hidden);
});
