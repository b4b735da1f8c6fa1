// The browser's half of the dashboard's own page: its address, its look, its keys and its dialogs.
window.qpoly = (() => {
  const root = document.documentElement;
  const parts = window.qpolyParts;
  parts.useStyle(document.getElementById("qpoly-style").textContent);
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
    model.on("msg:custom", (message) => ({ ...parts.files, copy })[message.kind](message));
    showAddress();
    applyLook(model.look);
    root.dataset.ready = 1;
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
    const data = parts.buttonOf(event)?.dataset;
    const menu = document.querySelector(".menu");
    if (data || !path.includes(menu)) menu.open = false;
    holdTooltip(path);
    if (!data) return;
    // Space would press this button again, and end the talk.
    if (data.do === "present" && event.detail) path[0].blur();
    if ("reload" in data) location.reload();
    else if ("copyLink" in data) copy({ title: "A link to this view", text: link() + data.copyLink });
  });
  parts.passOn(document, send);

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

  return { applyLook, connect, lost };
})();
