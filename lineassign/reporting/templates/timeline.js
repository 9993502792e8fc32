const MOST_ZOOM = 256;
const timeline = document.getElementById("timeline");
const view = timeline.querySelector(".window");
const concerned = [...document.querySelectorAll("[data-orders]")];
let zoom = 1;
let chosen = [];

// The middle of the view stays where it is, unless the view is at the plan's start.
function zoomTo(wanted) {
  const middle = view.scrollLeft && (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
  zoom = Math.min(Math.max(wanted, 1), MOST_ZOOM);
  view.style.setProperty("--zoom", zoom);
  view.scrollLeft = middle * view.scrollWidth - view.clientWidth / 2;
  for (const button of timeline.querySelectorAll("[data-zoom]")) {
    button.disabled = zoom === (button.dataset.zoom > 1 ? MOST_ZOOM : 1);
  }
}

function ordersOf(element) {
  return element?.dataset.orders.split(" ") ?? [];
}

// Brings out every pass of these orders, with their due marks and their rows.
function focusOn(orders) {
  timeline.classList.toggle("focused", orders.length > 0);
  for (const each of concerned) {
    each.classList.toggle("focus", ordersOf(each).some((order) => orders.includes(order)));
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.zoom) return zoomTo(zoom * target.dataset.zoom);
  chosen = ordersOf(target.closest("#orders [data-orders], .line i"));
  focusOn(chosen);
  if (chosen.length && target.closest("#orders")) {
    timeline.querySelector("a.focus").scrollIntoView({ block: "center", inline: "center" });
  }
});
view.addEventListener("mouseover", ({ target }) => focusOn(target.matches(".line i") ? ordersOf(target) : chosen));
view.addEventListener("mouseleave", () => focusOn(chosen));
