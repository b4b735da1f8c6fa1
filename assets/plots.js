// What a plot does that Bokeh's tools cannot. It only listens to qpoly's own plots, and sets their properties.
window.qpolyPlots ??= (() => {
  const watched = new WeakSet();
  const UNSYNCED = { sync: false };
  // In pixels: how near a press must come to a handle, and how far a click may wander.
  const REACH = { mouse: 12, touch: 22 };
  const WANDER = 4;

  // `view` is the head of a card, whose plot may come later.
  function watchCard({ model, view }) {
    const card = view.parent;
    const watchPlots = () => {
      for (const plot of card.child_views.filter((child) => child.model.type === "Figure" && !watched.has(child))) {
        watched.add(plot);
        paintOnlyWholeData(plot);
        if (plot.model.toolbar_location) suitTheScreen(plot);
        const handles = plot.model.renderers.find((renderer) => renderer.y_range_name === "weight");
        if (handles) moveHandles(plot, handles.data_source);
        if (model.drag_action) reportDrags(plot, model.drag_action);
      }
    };
    new MutationObserver(watchPlots).observe(card.el.shadowRoot, { childList: true });
    watchPlots();
  }

  // A bug of Bokeh's: a glyph takes in new data over several microtasks, but a change of layout paints at once.
  // With both in one patch it paints new columns with the old index, and throws.
  function paintOnlyWholeData(plot) {
    const hold = (isHeld) => plot.model.setv({ hold_render: isHeld }, { silent: true });
    const place = () => [plot.bbox, plot.frame.bbox].map(({ x, y, width, height }) => [x, y, width, height]).join();
    let [pending, before] = [0, ""];
    for (const renderer of plot.model.renderers) {
      plot.connect(renderer.data_source.change, async () => {
        if (pending++ === 0) before = place();
        hold(true);
        // The renderer's own reaction may come after this one.
        await null;
        await plot.views.find_one(renderer)?.ready.catch(() => {});
        if (--pending > 0) return;
        hold(false);
        // A resized canvas is blank, and Bokeh's own next paint may be a frame away.
        if (place() !== before && plot.el.isConnected) plot.paint();
      });
    }
  }

  // A finger scrolls the page until it has chosen a tool, and a phone has no width to spare for a toolbar.
  function suitTheScreen(plot) {
    const { toolbar } = plot.model;
    let isFingers = false;
    const handToFinger = () => {
      if (isFingers) return;
      isFingers = true;
      toolbar.setv({ active_drag: null, active_scroll: null }, UNSYNCED);
      for (const tool of toolbar.tools) if (/Zoom|Pan/.test(tool.type)) tool.active = false;
    };
    if (matchMedia("(pointer: coarse)").matches) handToFinger();
    plot.el.addEventListener("pointerover", (event) => event.pointerType === "touch" && handToFinger());
    const placeToolbar = () => plot.model.setv({ toolbar_location: innerWidth > 640 ? "right" : "above" }, UNSYNCED);
    new ResizeObserver(() => setTimeout(placeToolbar)).observe(plot.el);
  }

  function pixelOf(plot, { clientX, clientY }) {
    const box = plot.el.getBoundingClientRect();
    return [clientX - box.left, clientY - box.top];
  }

  // The point of the frame that is nearest to the pointer.
  function pointOf(plot, event, yRange = "default") {
    const [{ bbox, x_scale, y_scales }, [x, y]] = [plot.frame, pixelOf(plot, event)];
    const within = (value, low, high) => Math.min(Math.max(value, low), high);
    return [x_scale.invert(within(x, bbox.left, bbox.right)), y_scales.get(yRange).invert(within(y, bbox.top, bbox.bottom))];
  }

  // Bokeh's own drag never starts if the pointer first rests for 0.3 s, and stands still outside the frame.
  function follow(plot, begin) {
    plot.el.addEventListener("pointerdown", (down) => {
      const gesture = down.isPrimary && down.button === 0 && begin(down);
      if (!gesture) return;
      const listening = new AbortController();
      let hasMoved = false;
      const listen = (name, listener) =>
        addEventListener(name, (event) => event.pointerId === down.pointerId && listener(event), { signal: listening.signal, capture: true });
      listen("pointermove", (event) => {
        hasMoved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > WANDER;
        if (hasMoved) gesture.move?.(event);
      });
      listen("pointerup", (event) => (listening.abort(), (hasMoved ? gesture.drop : gesture.click)?.(event)));
      listen("pointercancel", () => (listening.abort(), gesture.cancel?.()));
    }, true);
  }

  function reportDrags(plot, action) {
    const move = (event) => {
      const detail = `${action}:${pointOf(plot, event)}`;
      plot.el.dispatchEvent(new CustomEvent("qpoly-do", { detail, bubbles: true, composed: true }));
    };
    follow(plot, (down) => plot.frame.bbox.contains(...pixelOf(plot, down)) && { move });
  }

  // A drag moves a handle, and a click beside them adds one. The server hears of it when the pointer lets go.
  function moveHandles(plot, source) {
    function handleAt(event, reach) {
      const [[x, y], { x_scale, y_scales }] = [pixelOf(plot, event), plot.frame];
      const gap = (at) => Math.hypot(x_scale.compute(source.data.x[at]) - x, y_scales.get("weight").compute(source.data.y[at]) - y);
      const [nearest] = [...source.data.x.keys()].sort((first, second) => gap(first) - gap(second));
      return nearest !== undefined && gap(nearest) < Math.max(reach, source.data.size[0] / 2) ? nearest : null;
    }
    function put(at, event, options) {
      const [x, y] = pointOf(plot, event, "weight");
      const column = ([name, values]) => [name, Object.assign([...values], { [at]: { x, y }[name] ?? values[0] })];
      source.setv({ data: Object.fromEntries(Object.entries(source.data).map(column)) }, { check_eq: false, ...options });
    }
    follow(plot, (down) => {
      const [data, held] = [source.data, handleAt(down, REACH[down.pointerType] ?? REACH.mouse)];
      if (held === null) {
        const adds = data.x.length && plot.frame.bbox.contains(...pixelOf(plot, down));
        return adds && { click: (event) => put(source.data.x.length, event) };
      }
      const cancel = () => source.setv({ data }, UNSYNCED);
      return { move: (event) => put(held, event, UNSYNCED), drop: (event) => put(held, event), cancel };
    });
    // Only a finger on a handle does not scroll.
    const keepStill = (event) => handleAt(event.touches[0], REACH.touch) !== null && event.preventDefault();
    plot.el.addEventListener("touchstart", keepStill, { passive: false });
  }

  return { watchCard };
})();
