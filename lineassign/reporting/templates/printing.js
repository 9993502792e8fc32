const paper = document.getElementById("sheets");
const bundles = [...paper.querySelectorAll(".sheet")];
const choices = [...paper.querySelectorAll("select")];
const printShown = paper.querySelector(".print-shown");
const shown = () => bundles.filter((bundle) => !bundle.hidden);

function showChosen() {
  const { kind, line, day } = Object.fromEntries(choices.map((choice) => [choice.name, choice.value]));
  for (const bundle of bundles) {
    const { dataset } = bundle;
    bundle.hidden = (kind && kind !== dataset.kind) || (line && line !== dataset.line) || (day && !dataset.days.includes(day));
  }
  const forms = shown().reduce((sum, bundle) => sum + Number(bundle.dataset.forms), 0);
  printShown.textContent = forms === 1 ? "Print it" : `Print these ${forms.toLocaleString("en")}`;
  printShown.hidden = !forms;
  paper.querySelector(".no-match").hidden = forms > 0;
}
paper.addEventListener("change", showChosen);
showChosen();

function goTo(hash) {
  const bundle = bundles.find((each) => each.id && `#${each.id}` === hash);
  if (!bundle) return hash.startsWith("#setup-") && paper.scrollIntoView();
  if (bundle.hidden) {
    for (const choice of choices) choice.selectedIndex = 0;
    showChosen();
  }
  bundle.open = true;
  bundle.scrollIntoView();
}
goTo(location.hash);

// Our buttons print only paper. The browser's own command prints the overview first.
let asked = null;
let wereClosed = [];
document.addEventListener("click", ({ target }) => {
  if (target.closest("a")) goTo(target.closest("a").hash);
  if (target.matches("#sheets button")) {
    asked = target === printShown ? shown() : [target.closest(".sheet")];
    print();
  }
});
addEventListener("beforeprint", () => {
  const printed = asked ?? shown();
  document.body.classList.toggle("only-paper", asked !== null);
  wereClosed = printed.filter((bundle) => !bundle.open);
  for (const bundle of printed) {
    bundle.open = true;
    bundle.classList.add("printed");
  }
});
addEventListener("afterprint", () => {
  for (const bundle of wereClosed) bundle.open = false;
  for (const each of document.querySelectorAll(".printed, .only-paper")) each.classList.remove("printed", "only-paper");
  asked = null;
});
