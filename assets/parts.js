// What qpoly's parts do on any page, its own or a host's: show HTML, pass on clicks, and save files.
window.qpolyParts ??= (() => {
  const sheet = new CSSStyleSheet();
  const useStyle = (text) => sheet.replaceSync(text);
  const buttonOf = (event) => event.composedPath().find((node) => node.tagName === "BUTTON" || node.dataset?.set);

  // Whatever is clicked or dragged within `scope` goes to its server.
  function passOn(scope, send, signal) {
    scope.addEventListener("qpoly-do", (event) => send({ do: event.detail }), { signal });
    scope.addEventListener("click", (event) => {
      const button = buttonOf(event);
      if (button?.dataset.type) startTyping(button, send);
      else if (button?.dataset.set) send({ set: button.dataset.set });
      else if (button?.dataset.do) send({ do: button.dataset.do });
    }, { signal });
  }

  function renderHead(context) {
    renderHtml(context);
    window.qpolyPlots.watchCard(context);
  }

  function renderHtml({ model, el }) {
    const shadow = el.getRootNode();
    const show = () => {
      shadow.host.isStale = el.querySelector("input.typing") !== null;
      if (shadow.host.isStale) return;
      if (!shadow.adoptedStyleSheets.includes(sheet)) shadow.adoptedStyleSheets.push(sheet);
      const focusable = () => [...el.querySelectorAll("button, summary, [tabindex]")];
      const focused = focusable().indexOf(shadow.activeElement);
      el.innerHTML = model.html;
      if (!window.qpolyLesson) for (const term of el.querySelectorAll(".term")) term.replaceWith(...term.childNodes);
      if (el.querySelector(".scroll [data-current]")) requestAnimationFrame(() => centreCurrent(el));
      focusable()[focused]?.focus();
      nameInput(el, shadow.host);
      typeset(el);
    };
    model.on("html", show);
    el.addEventListener("typed", show);
    show();
  }

  // A slider's reading becomes a text box. Enter or leaving it sends the text, and Escape drops it.
  function startTyping(button, send) {
    const { type, number } = button.dataset;
    const box = Object.assign(document.createElement("input"), { className: "typing", value: number, autocomplete: "off" });
    Object.assign(box, { inputMode: button.inputMode, enterKeyHint: "done", ariaLabel: button.ariaLabel.split(":")[0] });
    const finish = (keepFocus) => {
      box.onblur = null;
      if (box.value.trim() && box.value !== number) send({ do: `type:${type}:${box.value}` });
      box.replaceWith(button);
      if (keepFocus) button.focus();
      // The label has stood still meanwhile. Where the focus is moving on, it must arrive first.
      if (button.getRootNode().host.isStale) setTimeout(() => button.dispatchEvent(new Event("typed", { bubbles: true })));
    };
    box.onblur = () => finish(false);
    box.onkeydown = (event) => {
      if (event.key === "Escape") box.value = number;
      else if (event.key !== "Enter") return;
      event.preventDefault();
      finish(true);
    };
    button.replaceWith(box);
    box.focus();
    box.select();
  }

  // A drawing that is wider than the window scrolls to its current step.
  function centreCurrent(el) {
    const current = el.querySelector(".scroll [data-current]");
    if (!current) return;
    const strip = current.closest(".scroll");
    const [inner, outer] = [current, strip].map((node) => node.getBoundingClientRect());
    strip.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
  }

  // A label and its input live in different shadow roots, where <label for> cannot reach.
  function nameInput(el, host, tries = 20) {
    const label = el.querySelector("[data-label]");
    if (!label) return;
    const input = host.nextElementSibling?.shadowRoot?.querySelector("[role=slider], select, textarea, input[type=text]");
    if (!input) return void (tries && setTimeout(() => nameInput(el, host, tries - 1), 100));
    input.setAttribute("aria-label", label.dataset.label);
    if (input.role !== "slider") return;
    const reading = label.querySelector("output").textContent;
    requestAnimationFrame(() => input.setAttribute("aria-valuetext", reading));
  }

  // Bokeh has MathJax for its axes, so the page needs no second copy and no network.
  async function bokehsMathJax() {
    try {
      const provider = Bokeh.require("models/text/providers").default_provider;
      if (provider.status !== "loaded") await provider.fetch();
      return provider.MathJax;
    } catch {
      return null;
    }
  }

  async function typeset(el) {
    const formulas = el.querySelectorAll("[data-tex]");
    if (!formulas.length) return;
    const mathJax = await bokehsMathJax();
    for (const formula of formulas) {
      if (!mathJax) {
        formula.textContent = formula.dataset.tex;
        continue;
      }
      const drawn = mathJax.tex2svg(formula.dataset.tex, { display: formula.dataset.display === "1" });
      formula.replaceChildren(drawn.querySelector("svg"));
      formula.setAttribute("role", "math");
      formula.setAttribute("aria-label", formula.dataset.tex);
    }
  }

  function save(name, blob) {
    const anchor = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
  }

  async function download({ name, text }) {
    if (name.endsWith(".html")) {
      // A saved view carries its formulas already typeset, and so needs no MathJax.
      const saved = new DOMParser().parseFromString(text, "text/html");
      await typeset(saved);
      text = `<!DOCTYPE html>\n${saved.documentElement.outerHTML}`;
    }
    save(name, new Blob([text], { type: "application/octet-stream" }));
  }

  async function image({ name, format, figure }) {
    const stage = document.body.appendChild(document.createElement("div"));
    stage.style.cssText = "position: fixed; left: -9999px; top: 0";
    const views = await Bokeh.embed.embed_item(JSON.parse(figure), stage);
    const [view] = views.roots;
    const plots = view.model.document;
    if (!plots.is_idle) await new Promise((resolve) => plots.idle.connect(resolve));
    const picture = view.export(format);
    // With a view box, a slide or a page can scale it.
    if (format === "svg") picture.canvas.setAttribute("viewBox", `0 0 ${picture.bbox.width} ${picture.bbox.height}`);
    save(name, await picture.to_blob());
    views.clear();
    stage.remove();
  }

  return { useStyle, buttonOf, passOn, renderHtml, renderHead, files: { download, image } };
})();
