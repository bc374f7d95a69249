// @ts-check
const functions = [...document.querySelectorAll("details[data-order]")];
const filter = /** @type {HTMLInputElement} */ (document.getElementById("filter"));
const sort = /** @type {HTMLInputElement} */ (document.getElementById("sort"));
const homes = functions.map((entry) => {
  const home = document.createComment("");
  entry.before(home);
  return home;
});

filter.addEventListener("input", () => {
  const wanted = filter.value.toLowerCase();
  for (const entry of functions) {
    entry.hidden = !entry.firstElementChild?.textContent?.toLowerCase().includes(wanted);
  }
});

sort.addEventListener("change", () => {
  if (sort.checked) {
    const sorted = [...functions].sort((a, b) => Number(b.dataset.order) - Number(a.dataset.order));
    document.getElementById("sorted")?.append(...sorted);
  } else {
    functions.forEach((entry, place) => homes[place].after(entry));
  }
});

addEventListener("hashchange", () => {
  document.getElementById(location.hash.slice(1))?.setAttribute("open", "");
});
