// The module of qpoly.explore, after plots.js and parts.js. It adds nothing to the host's address, keys or styles.
const parts = window.qpolyParts;
parts.useStyle(STYLE);
dispatchEvent(new Event("qpoly-parts"));

export function render({ model, view }) {
  const listening = new AbortController();
  parts.passOn(view.parent.el, (message) => model.send_msg(message), listening.signal);
  model.on("msg:custom", (message) => parts.files[message.kind](message));
  model.on("remove", () => listening.abort());
  view.parent.el.dataset.ready = 1;
}
