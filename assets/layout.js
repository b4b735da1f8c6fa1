// The door and the folded sidebar.
(() => {
  // The door is decided before the first paint, so that the plots never jump. Storage may be blocked.
  const root = document.documentElement;
  const stored = (use) => { try { return use(localStorage); } catch { return null; } };
  root.toggleAttribute("data-door", !stored((storage) => storage.getItem("qpoly-door")));
  addEventListener("click", (event) => {
    if (event.target.id === "close-door") {
      root.removeAttribute("data-door");
      stored((storage) => storage.setItem("qpoly-door", "closed"));
    }
    // Where a lesson has folded the sidebar away, this button unfolds it, and the link stays as it is.
    const folds = getComputedStyle(root).getPropertyValue("--lesson-folds") && root.dataset.bare !== "1";
    if (folds && event.target.matches("header [data-do=controls]")) {
      root.toggleAttribute("data-unfolded");
      event.stopPropagation();
    }
  }, true);
  // All pages share one scrolling box, and each should open at its top.
  new MutationObserver((changes) => {
    if (changes.some((change) => change.oldValue !== root.dataset.page)) document.querySelector("main")?.scrollTo(0, 0);
  }).observe(root, { attributeFilter: ["data-page"], attributeOldValue: true });
})();
