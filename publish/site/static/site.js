// What a script adds to pages that work without it: suggestions, copying, keys, and news of a decision.

const TYPING_PAUSE = 110;
const POLLING_PAUSE = 700;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function suggest(input) {
  const list = Object.assign(element("ul", "suggestions"), { id: "suggestions", role: "listbox", hidden: true });
  list.ariaLabel = input.ariaLabel;
  input.after(list);
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
  input.setAttribute("aria-controls", list.id);
  let chosen = -1;
  let timer;
  let asking;

  function choose(place) {
    chosen = place;
    [...list.children].forEach((option, at) => (option.ariaSelected = String(at === place)));
    if (place < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[place].id);
  }

  function show(persons) {
    list.replaceChildren(
      ...persons.map((person, place) => {
        const name = element("span", "name", element("bdi", "", person.name), " ", element("bdi", "years", person.years));
        const option = element("li", "", name, element("p", "quiet", element("bdi", "", person.detail)));
        option.dataset.href = person.href;
        return Object.assign(option, { id: `suggestion-${place}`, role: "option" });
      }),
    );
    list.hidden = !persons.length;
    input.ariaExpanded = String(!list.hidden);
    choose(-1);
  }

  function stop() {
    clearTimeout(timer);
    asking?.abort();
  }

  async function ask() {
    asking = new AbortController();
    try {
      const answer = await fetch(`${input.dataset.suggest}?${new URLSearchParams({ q: input.value })}`, asking);
      show(answer.ok ? await answer.json() : []);
    } catch {
      // The form still searches.
    }
  }

  input.addEventListener("input", () => {
    stop();
    choose(-1);
    timer = setTimeout(ask, TYPING_PAUSE);
  });
  input.addEventListener("blur", () => {
    stop();
    show([]);
  });
  input.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const places = list.children.length + 1;
    if (step) choose(((chosen + 1 + step + places) % places) - 1);
    else if (event.key === "Escape") show([]);
    else if (event.key === "Enter" && chosen >= 0) location.assign(list.children[chosen].dataset.href);
    else return;
    event.preventDefault();
  });
  // A press must not take the focus, or the list would close before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", (event) => {
    const option = event.target.closest("li");
    if (option) location.assign(option.dataset.href);
  });
}

async function copy(button) {
  try {
    await navigator.clipboard.writeText(button.dataset.copy);
  } catch {
    // Browsers keep the clipboard API from pages on plain http.
    const field = element("textarea", "unseen", button.dataset.copy);
    button.after(field);
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    button.focus();
    if (!copied) return;
  }
  button.dataset.label ??= button.textContent;
  button.textContent = button.dataset.done;
  setTimeout(() => (button.textContent = button.dataset.label), 1500);
}

function press(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || event.isComposing) return;
  if (event.target.matches("textarea, select, input:not([type=radio], [type=checkbox])")) {
    if (event.target.name === "why" && ["Enter", "Escape"].includes(event.key)) {
      event.preventDefault();
      event.target.blur();
    }
    return;
  }
  const key = event.key?.toLowerCase() ?? "";
  const target = document.querySelector(key === "/" ? "[data-suggest]" : `[data-key="${CSS.escape(key)}"]`);
  if (!target) return;
  event.preventDefault();
  if (target.matches("input:not([type=radio])")) target.focus();
  else target.click();
}

async function follow(notice) {
  for (let pause = POLLING_PAUSE; ; pause = Math.min(pause * 1.1, 5000)) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const news = await fetch(notice.dataset.poll).then((answer) => answer.ok && answer.json()).catch(() => null);
    if (!news) continue;
    notice.className = `notice ${news.state}`;
    const progress = notice.querySelector("[data-progress]");
    if (progress.textContent !== news.text) progress.textContent = news.text;
    if (news.state !== "published") continue;
    // In the queue the page has moved on, and must not change under the reviewer's hands, unless they went back.
    const movedOn = document.querySelector(".review-head") && !("undone" in notice.dataset);
    const typing = document.activeElement?.matches("input") || document.querySelector("[name=why]")?.value;
    if (!movedOn && !typing && !sent) location.reload();
    return;
  }
}

// A key pressed twice, before the next question has come, is one answer.
let sent = false;
document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  if (sent) event.preventDefault();
  sent = true;
  setTimeout(() => (sent = false), 5000);
});
addEventListener("pageshow", () => (sent = false));

document.addEventListener("keydown", press);
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-copy]");
  if (button) copy(button);
});
document.querySelectorAll("[data-suggest]").forEach(suggest);
document.querySelectorAll("[data-poll]").forEach(follow);
