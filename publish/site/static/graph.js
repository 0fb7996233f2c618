// The server draws the neighbourhood. This changes the view in place, and lights up what the pointer is on.

const explorer = document.getElementById("explorer");
const TYPING_PAUSE = 250;
let loading;
let timer;

async function show(address, remember, focus) {
  loading?.abort();
  const own = (loading = new AbortController());
  explorer.ariaBusy = "true";
  let fresh;
  try {
    const answer = await fetch(address, { signal: own.signal, headers: { Accept: "text/html" } });
    fresh = new DOMParser().parseFromString(await answer.text(), "text/html").getElementById("explorer");
  } catch {
    // The browser will say what is wrong.
  }
  if (own.signal.aborted) return;
  if (!fresh) return location.assign(address);
  // The box in which someone is typing stays, with its caret.
  const box = document.activeElement?.matches("#explorer [type=search]") && document.activeElement;
  if (box) {
    const form = explorer.firstElementChild;
    form.querySelector(".switch").replaceWith(fresh.querySelector(".switch"));
    while (form.nextSibling) form.nextSibling.remove();
    explorer.append(...[...fresh.children].slice(1));
  } else {
    explorer.replaceChildren(...fresh.children);
    const named = explorer.querySelectorAll(`[data-focus="${CSS.escape(focus ?? "")}"]`);
    [...named].find((each) => each.getBoundingClientRect().width)?.focus({ preventScroll: true });
  }
  explorer.ariaBusy = null;
  history[remember]?.(null, "", address);
}

function filter(form, remember, focus) {
  const fields = [...new FormData(form)].filter(([, value]) => value);
  show(`${form.action}?${new URLSearchParams(fields)}`, remember, focus);
}

function light(event) {
  for (const each of explorer.querySelectorAll(".lit, .lighting")) each.classList.remove("lit", "lighting");
  const drawing = event.target.closest("svg");
  const { node, lights } = event.target.closest("[data-node], [data-lights]")?.dataset ?? {};
  if (!drawing || !(node || lights)) return;
  const same = `[data-node="${CSS.escape(node)}"]`;
  const found = drawing.querySelectorAll(node ? `${same}, ${same} .edge` : `.edge[data-record="${lights}"]`);
  for (const each of found) each.classList.add("lit");
  drawing.classList.toggle("lighting", Boolean(drawing.querySelector(".edge.lit")));
}

explorer.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  const address = new URL(link.getAttribute("href"), location.href);
  if (address.pathname !== location.pathname) return;
  event.preventDefault();
  show(address, "pushState", link.dataset.focus ?? link.dataset.leads ?? link.closest("[data-node]")?.dataset.node);
});
explorer.addEventListener("input", (event) => {
  const { form, type, dataset } = event.target;
  clearTimeout(timer);
  if (type === "search") timer = setTimeout(() => filter(form, "replaceState"), TYPING_PAUSE);
  else filter(form, "pushState", dataset.focus);
});
explorer.addEventListener("submit", (event) => {
  event.preventDefault();
  filter(event.target, "replaceState");
});
explorer.addEventListener("pointerover", light);
explorer.addEventListener("focusin", light);
addEventListener("popstate", () => {
  document.activeElement?.blur();
  show(location.href);
});
