// Follow a search until it is over, and then go where the server says.
import { fill, go } from "./actions.js";

const POLL_MILLISECONDS = 300;
const progress = document.getElementById("progress");

async function follow() {
  await fill(progress, "progress");
  const then = progress.querySelector("[data-then]")?.dataset.then;
  if (then) go(then);
  else setTimeout(follow, POLL_MILLISECONDS);
}

follow();
