// The browser's half of components/tab: it shows HTML, passes on clicks and keys, and saves files.
window.qpoly = (() => {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(document.getElementById("qpoly-style").textContent);
  const root = document.documentElement;
  let server = null;
  let leaving = false;

  const send = (message) => server?.send_msg(message);
  const link = () => `${location.origin}${location.pathname}?${server.address.query}`;

  function applyLook(look) {
    Object.assign(root.dataset, look);
    for (const tab of document.querySelectorAll("nav button")) {
      tab.setAttribute("aria-pressed", tab.dataset.page === look.page);
    }
  }

  // Bokeh asks the browser for a CSS override of every visual property on every paint. qpoly sets none.
  addEventListener("DOMContentLoaded", () => {
    const visuals = window.Bokeh?.require("core/visuals/visual").VisualProperties?.prototype;
    if (visuals?._get_css_value) visuals._get_css_value = () => "";
  });

  // A glyph takes in new data over several microtasks, but a change of layout paints at once. With both in one
  // patch, Bokeh would paint new columns with the old index and labels. So that paint waits for the data.
  addEventListener("DOMContentLoaded", () => {
    if (!window.Bokeh) return;
    const renderer = Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView.prototype;
    const plot = Bokeh.require("models/plots/plot_canvas").PlotView.prototype;
    const { update_data } = renderer;
    const { paint } = plot;
    const updating = new WeakMap();
    renderer.update_data = async function (...parameters) {
      const view = this.plot_view;
      const updates = updating.get(view) ?? { count: 0, paintIsDue: false };
      updating.set(view, updates);
      updates.count++;
      try {
        await update_data.apply(this, parameters);
      } finally {
        if (--updates.count === 0) {
          updating.delete(view);
          // A resized canvas is blank, and Bokeh's own next paint may be a frame away.
          if (updates.paintIsDue && !view.is_destroyed) view.paint();
        }
      }
    };
    plot.paint = function () {
      const updates = updating.get(this);
      if (updates) return void (updates.paintIsDue = true);
      // Bokeh clears only half of the first row and column, where the last theme would leave a line.
      const { backend, canvas, ctx, pixel_ratio } = this.canvas_view.primary;
      if (backend === "canvas" && this.lastFill !== this.model.border_fill_color) {
        ctx.clearRect(0, 0, canvas.width, Math.ceil(pixel_ratio / 2));
        ctx.clearRect(0, 0, Math.ceil(pixel_ratio / 2), canvas.height);
      }
      this.lastFill = this.model.border_fill_color;
      paint.call(this);
    };
  });

  // Bokeh drops the part of a drag that is outside the frame, and moves a handle by steps, so that it falls behind
  // when the plot is resized. Here a handle is wherever the pointer is, and stops at the frame.
  addEventListener("DOMContentLoaded", () => {
    if (!window.Bokeh) return;
    const tool = Bokeh.require("models/tools/edit/point_draw_tool").PointDrawToolView.prototype;
    tool._pan_start = function (event) {
      this._select_event(event, "replace", this.model.renderers);
      [this.dragged] = this.model.renderers[0].data_source.selected.indices;
      this._basepoint = [event.sx, event.sy];
    };
    tool._drag_points = function ({ sx, sy }, [renderer]) {
      const { left, right, top, bottom } = this.plot_view.frame.bbox;
      const source = renderer.data_source;
      if (!(this.dragged < source.get_length())) return;
      const point = this._map_drag(Math.min(Math.max(sx, left), right), Math.min(Math.max(sy, top), bottom), renderer);
      ["x", "y"].forEach((column, at) => (source.get_array(column)[this.dragged] = point[at]));
      source.change.emit();
    };
    // A pointer that rests for 0.3 s would become a long press, which qpoly never uses, and could no longer drag.
    Bokeh.require("core/ui_gestures").UIGestures.press_threshold = 1e9;
  });

  // The server counts up `entry` for a new place, such as a page or a preset. A setting updates the current entry.
  const trail = { entry: null, ticket: 0, unwritten: null, timer: null };

  function writeAddress() {
    clearTimeout(trail.timer);
    if (trail.unwritten) history.replaceState(null, "", trail.unwritten);
    trail.unwritten = null;
  }

  function showAddress() {
    const { entry, ticket } = server.address;
    const isNew = trail.entry !== null && entry !== trail.entry;
    trail.entry = entry;
    if (ticket !== trail.ticket) return;
    if (isNew) {
      writeAddress();
      if (link() !== location.href) history.pushState(null, "", link());
      return;
    }
    // Browsers limit how often the address may change, and a drag would pass that limit.
    clearTimeout(trail.timer);
    Object.assign(trail, { unwritten: link(), timer: setTimeout(writeAddress, 100) });
  }

  addEventListener("popstate", () => {
    if (!server || root.dataset.lost) return location.reload();
    trail.unwritten = null;
    send({ back: location.search.slice(1), ticket: ++trail.ticket });
  });

  function connect(model) {
    server = model;
    const values = Object.assign(document.createElement("p"), { id: "values", textContent: model.values });
    document.querySelector("header nav").after(values);
    model.on("values", () => (values.textContent = model.values));
    model.on("address", showAddress);
    model.on("look", () => applyLook(model.look));
    model.on("msg:custom", (message) => ({ download, image, copy })[message.kind](message));
    showAddress();
    applyLook(model.look);
    root.dataset.ready = 1;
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
  function startTyping(button) {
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

  async function typeset(el) {
    const formulas = el.querySelectorAll("[data-tex]");
    if (!formulas.length) return;
    const provider = Bokeh.require("models/text/providers").default_provider;
    if (provider.status !== "loaded") await provider.fetch();
    for (const formula of formulas) {
      const drawn = provider.MathJax.tex2svg(formula.dataset.tex, { display: formula.dataset.display === "1" });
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

  // Off localhost a plain-HTTP page has no clipboard, so the text is also shown, selected.
  async function copy({ title, text }) {
    const dialog = document.getElementById("copy");
    const box = dialog.querySelector("textarea");
    dialog.querySelector("h2").textContent = title;
    box.value = text;
    box.rows = Math.min(text.split("\n").length + 3, 16);
    dialog.showModal();
    box.select();
    const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
    const upload = /^http\S*spectrum=problem(?!\S*&example=)/.test(text) ? " The link does not carry your uploaded problem." : "";
    dialog.querySelector("p").textContent = (copied ? "Copied." : "Press Ctrl+C to copy.") + upload;
  }

  function lost() {
    if (leaving) return;
    root.dataset.lost = 1;
    document.getElementById("lost").hidden = false;
  }

  addEventListener("pagehide", () => (leaving = true));
  addEventListener("pageshow", (event) => event.persisted && location.reload());

  document.addEventListener("click", (event) => {
    const path = event.composedPath();
    const data = path.find((node) => node.tagName === "BUTTON" || node.dataset?.set)?.dataset;
    const menu = document.querySelector(".menu");
    if (data || !path.includes(menu)) menu.open = false;
    holdTooltip(path);
    if (!data) return;
    // Space would press this button again, and end the talk.
    if (data.do === "present" && event.detail) path[0].blur();
    if ("reload" in data) location.reload();
    else if ("copyLink" in data) copy({ title: "A link to this view", text: link() + data.copyLink });
    else if (data.type) startTyping(path.find((node) => node.dataset === data));
    else if (data.set) send({ set: data.set });
    else if (data.do) send({ do: data.do });
  });

  // The glossary gives the focus back to its term, whose tooltip must still be open then.
  function holdTooltip(path) {
    const help = path[0].dataset?.term && path.find((node) => node.classList?.contains("help"));
    if (!help) return;
    help.dataset.held = 1;
    document.addEventListener("close", () => delete help.dataset.held, { capture: true, once: true });
  }

  const KEYS = { p: "present", t: "theme", h: "controls" };
  const PRESENTER_KEYS = { "+": "nudge:1", "=": "nudge:1", "-": "nudge:-1", " ": "play", Escape: "present" };
  const CLICKER_KEYS = {
    PageDown: "step:1", PageUp: "step:-1", ArrowDown: "step:1", ArrowUp: "step:-1", ArrowRight: "arrow:1", ArrowLeft: "arrow:-1",
  };
  const TEXT_BOX = "textarea, input:not([type=checkbox], [type=radio], [type=file])";
  const hasModifier = (event) => event.ctrlKey || event.metaKey || event.altKey;

  // Left and right belong to a text box only between a typed letter and Enter.
  let edited = null;
  addEventListener("input", (event) => (edited = event.composedPath()[0]), true);
  addEventListener("focusout", () => (edited = null), true);

  // A clicker's keys are taken before any control sees them. With Shift they still reach the control.
  addEventListener("keydown", (event) => {
    const target = event.composedPath()[0];
    if (event.key === "Enter") {
      edited = null;
      holdTooltip(event.composedPath());
    }
    const action = CLICKER_KEYS[event.key];
    if (!action || root.dataset.present !== "1" || hasModifier(event) || event.shiftKey) return;
    if (action.startsWith("arrow") && target === edited && target.matches(TEXT_BOX)) return;
    event.preventDefault();
    event.stopPropagation();
    if (target.matches(TEXT_BOX)) target.blur();
    document.querySelector("dialog[open]")?.close();
    send({ do: action });
  }, true);

  document.addEventListener("keydown", (event) => {
    const path = event.composedPath();
    const [target] = path;
    if (event.key === "Escape") document.querySelector(".menu").open = false;
    if (hasModifier(event) || document.querySelector("dialog[open]") || target.matches(TEXT_BOX)) return;
    if (event.key === "Escape" && path.some((node) => node.classList?.contains("help"))) return target.blur();
    if (target.matches("select") && event.key !== "Escape") return;
    if (target.matches("button, summary, input") && event.key === " ") return;
    const action = KEYS[event.key] ?? (root.dataset.present === "1" ? PRESENTER_KEYS[event.key] : null);
    if (!action) return;
    event.preventDefault();
    send({ do: action });
  });

  return { applyLook, connect, renderHtml, lost };
})();
