// Lessons and glossary terms, live and published. `article` is the element that lesson_html wrote.
window.qpolyLesson = (() => {
  // Numbers change in place, so that what the student has chosen or revealed stays as it is.
  function setValues(article, values) {
    for (const span of article.querySelectorAll("[data-value]")) {
      const text = values[span.dataset.value];
      if (text !== undefined && span.textContent !== text) span.textContent = text;
    }
  }

  // Shows one step of the text, counted from 1. At 0 there is only the title, and null ends the presentation.
  function present(article, at) {
    const steps = [...article.querySelectorAll(".step")];
    if (at === null) delete article.dataset.step;
    else article.dataset.step = at;
    steps.forEach((step, index) => {
      const isCurrent = index + 1 === at;
      const details = step.querySelector("details");
      if (details && isCurrent !== step.classList.contains("current")) details.open = isCurrent;
      step.classList.toggle("current", isCurrent);
    });
  }

  // False if there is no step in that direction, and so the next or previous lesson is due.
  function step(article, direction) {
    const at = Number(article.dataset.step ?? 0) + direction;
    if (at < 0 || at > article.querySelectorAll(".step").length) return false;
    present(article, at);
    return true;
  }

  // The live page's half of course/article.py.
  function follow({ model, el }) {
    let lesson = null;
    const update = () => {
      const article = el.querySelector(".lesson");
      if (!article) return;
      setValues(article, model.numbers);
      present(article, model.step);
      if (lesson !== article.dataset.lesson) document.querySelector("main").scrollTo(0, 0);
      lesson = article.dataset.lesson;
    };
    for (const name of ["html", "numbers", "step"]) model.on(name, update);
    update();
  }

  // An empty name opens the glossary at its start.
  function openTerm(name) {
    const dialog = document.getElementById("glossary");
    if (!dialog) return;
    if (!dialog.open) dialog.showModal();
    const entries = [...dialog.querySelectorAll("[data-entry]")];
    for (const entry of entries) entry.classList.toggle("current", entry.dataset.entry === name);
    const entry = dialog.querySelector(".current") ?? entries[0];
    entry.tabIndex = -1;
    entry.focus({ preventScroll: true });
    entry.scrollIntoView({ block: "center" });
  }

  function activate(event) {
    const path = event.composedPath();
    const term = path.find((node) => node.dataset?.term !== undefined);
    if (term) {
      event.preventDefault();
      openTerm(term.dataset.term);
    } else if (path[0].id === "glossary" && event.type === "click") path[0].close();
  }

  document.addEventListener("click", activate);
  document.addEventListener("keydown", (event) => event.key === "Enter" && activate(event));

  return { setValues, present, step, follow, openTerm };
})();
