// A page with no server. It looks up the frame that components/site/film.py packed for the controls, and shows it.
(() => {
  const root = document.documentElement;
  const article = document.querySelector("article.lesson");
  const dials = [...document.querySelectorAll(".dial")];
  const given = new URLSearchParams(location.hash.slice(1));
  const formulas = new Map([...document.querySelectorAll("#formulas > *")].map((span) => [span.dataset.tex, span.querySelector("svg")]));
  let [film, plots, shown, mathJax, addressTimer] = [null, [], null, null, null];

  // A saved view brings its formulas along. The course has the MathJax that Bokeh ships.
  function typeset(element) {
    for (const formula of element.querySelectorAll("[data-tex]:not(:has(svg))")) {
      const { tex, display } = formula.dataset;
      const key = display === "1" ? `\\displaystyle ${tex}` : tex;
      if (mathJax && !formulas.has(key)) formulas.set(key, drawn(tex, display === "1"));
      if (!formulas.get(key)) continue;
      formula.replaceChildren(formulas.get(key).cloneNode(true));
      formula.setAttribute("role", "math");
      formula.setAttribute("aria-label", tex);
    }
  }

  // A teacher's formula is only a formula: it cannot bring a link or styles, and a faulty one stays as it was written.
  function drawn(tex, display) {
    if (/\\(href|style|class|cssId|require|mmlToken)/.test(tex)) return null;
    try {
      const svg = mathJax.tex2svg(tex, { display }).querySelector("svg");
      return svg.querySelector("a, [data-mml-node=merror]") ? null : svg;
    } catch {
      return null;
    }
  }

  async function loadMathJax() {
    const provider = window.Bokeh?.require("models/text/providers").default_provider;
    if (!provider) return;
    await provider.fetch();
    mathJax = provider.MathJax;
    typeset(document.body);
  }

  async function unpacked(text) {
    const bytes = Uint8Array.from(atob(text), (sign) => sign.charCodeAt(0));
    const stored = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
    const whole = (value) => {
      if (typeof value !== "object") return value;
      if ("@" in value) return stored.parts[value["@"]];
      for (const name of Object.keys(value)) value[name] = whole(value[name]);
      return value;
    };
    stored.parts.forEach(whole);
    stored.shots = stored.shots.map(whole);
    return stored;
  }

  const position = (dial) => Number(dial.querySelector("[type=range], :checked").value);

  function turn(dial, to) {
    const slider = dial.querySelector("[type=range]");
    if (slider) slider.value = to;
    else dial.querySelectorAll("input")[to]?.click();
  }

  function show() {
    if (!film) return;
    let at = 0;
    dials.forEach((dial, index) => {
      const readings = film.readings[index];
      at = at * readings.length + position(dial);
      const output = dial.querySelector("output");
      if (!output) return;
      output.textContent = readings[position(dial)];
      dial.querySelector("input").setAttribute("aria-valuetext", output.textContent);
    });
    const [drawings, values, text] = film.shots[at];
    if (article) qpolyLesson.setValues(article, Object.fromEntries(values));
    if (text && text !== shown) showText((shown = text));
    StaticPlot.show(plots, drawings);
  }

  function showText(html) {
    const box = document.querySelector(".story");
    box.innerHTML = html;
    typeset(box);
    disableButtons();
  }

  // Those of the live page have no server to talk to.
  function disableButtons() {
    for (const button of document.querySelectorAll(".story button")) button.disabled = true;
  }

  // Storage is unreliable on file://, so the look travels in the address, from page to page.
  function look() {
    const kept = new URLSearchParams();
    if (given.has("theme")) kept.set("theme", root.dataset.theme);
    if (root.dataset.present === "1") kept.set("present", 1);
    return kept;
  }

  function remember() {
    for (const link of document.querySelectorAll("a[data-page]")) link.hash = look();
    const address = look();
    for (const dial of dials) if (position(dial) !== Number(dial.dataset.start)) address.set(dial.dataset.key, position(dial) + 1);
    // Browsers limit how often the address may change, and a drag would pass that limit.
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => history.replaceState(null, "", location.href.split("#")[0] + `#${address}`.replace(/#$/, "")), 100);
  }

  function present(on, atEnd = false) {
    root.dataset.present = Number(on);
    document.querySelector("[data-act=present]")?.setAttribute("aria-pressed", on);
    if (article) qpolyLesson.present(article, on ? (atEnd ? article.querySelectorAll(".step").length : 0) : null);
  }

  const steppedInText = (direction) => root.dataset.present === "1" && article && qpolyLesson.step(article, direction);

  // A saved view has no other page to turn to, so there a clicker moves the slider.
  function step(direction) {
    document.querySelector(".last")?.classList.remove("reached");
    if (steppedInText(direction)) return;
    if (!article && dials.length) return nudge(dials[0], direction);
    const link = document.querySelector(direction > 0 ? "a[rel=next]" : "a[rel=prev]");
    // Going back undoes one press, so it arrives at the lesson's last step.
    if (link) location.href = link.href + (direction < 0 && root.dataset.present === "1" ? "&at=end" : "");
    else if (direction > 0) document.querySelector(".last")?.classList.add("reached");
  }

  // Outside a presentation these keys scroll first, and turn the page at its end.
  function pageKey(direction) {
    const room = direction > 0 ? root.scrollHeight - innerHeight - scrollY : scrollY;
    if (root.dataset.present === "1" || room < 2) step(direction);
    else scrollBy(0, direction * 0.8 * (innerHeight - hiddenHeight()));
  }

  // On a phone the figure and the controls stay put, over the text.
  function hiddenHeight() {
    const text = document.querySelector(".story").getBoundingClientRect();
    const over = [...document.querySelectorAll(".plot, .dials")].filter(
      (part) => getComputedStyle(part).position === "sticky" && part.getBoundingClientRect().left < text.right - 1,
    );
    return over.reduce((sum, part) => sum + part.offsetHeight, 0);
  }

  function nudge(dial, direction) {
    if (!dial) return;
    turn(dial, position(dial) + direction);
    show();
    remember();
  }

  const ACTIONS = {
    theme() {
      root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
      given.set("theme", root.dataset.theme);
    },
    present: () => present(root.dataset.present !== "1"),
    glossary: () => qpolyLesson.openTerm(""),
    reset() {
      for (const dial of dials) turn(dial, Number(dial.dataset.start));
      show();
    },
  };

  function act(name) {
    ACTIONS[name]();
    remember();
  }

  document.addEventListener("click", (event) => {
    const name = event.target.closest("[data-act]")?.dataset.act;
    if (name) act(name);
    const link = event.target.closest("nav a");
    if (link && steppedInText(link.rel === "prev" ? -1 : 1)) event.preventDefault();
  });

  document.addEventListener("input", (event) => {
    if (!event.target.closest(".dial")) return;
    show();
    remember();
  });

  const CLICKER_KEYS = { PageDown: 1, PageUp: -1, ArrowDown: 1, ArrowUp: -1, ArrowRight: 1, ArrowLeft: -1 };

  // As on the live page, a presenter's clicker comes before any control. With Shift its keys still reach the control.
  function actionOf({ key, shiftKey, target }) {
    const presenting = root.dataset.present === "1";
    const glossary = document.querySelector("dialog[open]");
    const direction = Object.hasOwn(CLICKER_KEYS, key) ? CLICKER_KEYS[key] : 0;
    if (direction && presenting && !shiftKey) return () => (glossary?.close(), step(direction));
    if (glossary) return null;
    if (direction && key.startsWith("Page")) return () => pageKey(direction);
    if (/^Arrow(Left|Right)$/.test(key) && !target.matches("input")) return () => nudge(dials[0], direction);
    if (/^[+=-]$/.test(key)) return () => nudge(target.closest(".dial") ?? dials[0], key === "-" ? -1 : 1);
    if (key === "p" || (key === "Escape" && presenting)) return () => act("present");
    return key === "t" ? () => act("theme") : null;
  }

  document.addEventListener("keydown", (event) => {
    const action = !(event.ctrlKey || event.metaKey || event.altKey) && actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  });

  async function start() {
    for (const dial of dials) if (/^\d+$/.test(given.get(dial.dataset.key))) turn(dial, given.get(dial.dataset.key) - 1);
    present(given.get("present") === "1", given.get("at") === "end");
    disableButtons();
    remember();
    const loaded = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve)).then(loadMathJax).catch(() => {});
    const packed = document.getElementById("film")?.textContent;
    if (packed) {
      film = await unpacked(packed);
      plots = [...document.querySelectorAll(".plot")].map((card) => new StaticPlot(card, film.steps, typeset));
      show();
    }
    await loaded;
    root.dataset.ready = 1;
  }

  start().catch((failure) => {
    document.getElementById("trouble").hidden = false;
    throw failure;
  });
})();
