"""A browser tab, driven as a user would drive it."""

import os
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

PATIENCE = 1000 * int(os.environ.get("QPOLY_PATIENCE", 120))
expect.set_options(timeout=PATIENCE)

# BokehJS keeps the sources of a plot that was replaced for a while, so those on show come first.
_DATA = """name => {
    const shown = [...Bokeh.index.all_views()].map(view => view.model.data_source).find(source => source?.name == name);
    const data = (shown ?? Bokeh.documents[0].get_model_by_name(name))?.data ?? {};
    const columns = Object.fromEntries((data instanceof Map ? [...data] : Object.entries(data)).sort());
    return JSON.stringify(columns, (_, value) => ArrayBuffer.isView(value) ? Array.from(value) : value)}"""
_PLOTS = """() => [...Bokeh.index.all_views()]
    .filter(view => view.model.type == "Figure" && view.el.offsetWidth)
    .map(view => ({
        name: view.model.name, width: view.frame.bbox.width, height: view.frame.bbox.height,
        bottom: view.el.getBoundingClientRect().bottom, right: view.el.getBoundingClientRect().right,
        marks: view.model.renderers.filter(renderer => renderer.visible && renderer.glyph.type != "Text")
            .reduce((sum, renderer) => sum + renderer.data_source.get_length(), 0)}))"""
_PIXEL = """([name, x, y, range]) => {
    const view = [...Bokeh.index.all_views()].find(view => view.model.name == name + "-plot");
    const box = view.el.getBoundingClientRect();
    return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scales.get(range).compute(y)]}"""


class Tab:
    def __init__(self, browser, url, query="", size=(1366, 768), **options):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        self.page = page = self.context.new_page()
        self.faults = []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.faults.append(f"script error: {error.stack or error}"))
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("request", self._check_request)
        page.goto(f"{url}?{query}" if query else url)

    def _check_request(self, request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and not address.hostname.endswith(("localhost", "127.0.0.1")):
            self.faults.append(f"outside request: {request.url}")

    def ready(self):
        self.page.wait_for_function("window.Bokeh?.documents[0]?.is_idle && document.documentElement.dataset.ready")
        self.page.wait_for_url(lambda url: "page=" in url)
        return self

    def settled(self):
        """Nothing is computing, provisional or stale."""
        self.page.wait_for_timeout(250)
        busy = self.page.locator("progress:visible")
        notes = self.page.locator(".figure-note:visible")
        self.until(
            lambda: (
                not busy.count()
                and not any(word in " ".join(notes.all_inner_texts()) for word in ("Provisional", "omputing", "% done"))
            )
        )
        return self

    def until(self, condition):
        for _ in range(PATIENCE // 50):
            if result := condition():
                return result
            self.page.wait_for_timeout(50)
        raise AssertionError(f"gave up waiting at {self.page.url}: {self.faults}")

    @property
    def state(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query, keep_blank_values=True))

    def has(self, **values):
        return self.until(lambda: all(self.state.get(key) == str(value) for key, value in values.items()))

    def data(self, source):
        return self.page.evaluate(_DATA, source)

    @property
    def plots(self):
        return self.page.evaluate(_PLOTS)

    def pixel(self, plot, x, y, y_range="default"):
        return self.page.evaluate(_PIXEL, [plot, x, y, y_range])

    def drag_handle(self, plot, start, end, pause=0):
        """Aims again before letting go, as a person does, since arriving results can resize the plot."""
        mouse = self.page.mouse
        mouse.move(*self.pixel(plot, *start, "weight"))
        mouse.down()
        self.page.wait_for_timeout(pause)
        mouse.move(*self.pixel(plot, *end, "weight"), steps=4)
        self.settled()
        mouse.move(*self.pixel(plot, *end, "weight"))
        mouse.up()

    def drag(self, name, pixels):
        box = self.slider(name).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + pixels, y, steps=12)
        self.page.mouse.up()

    def type(self, name, text):
        self.page.locator(f"[data-type={name}]:visible").first.click()
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")

    def slider(self, name):
        return self.page.locator(f".control-{name} [role=slider]")

    def press(self, name, key="ArrowRight", times=1):
        for _ in range(times):
            self.slider(name).press(key)

    def choose(self, name, label):
        self.page.locator(f".control-{name} select").select_option(label=label)

    def click(self, text, within=None):
        scope = self.page.locator(within) if within else self.page
        scope.get_by_role("button", name=text, exact=text != "More").first.click()

    def see(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def share(self, item):
        self.page.get_by_text("Share", exact=True).click()
        self.click(item)

    def download(self, action):
        with self.page.expect_download() as started:
            action()
        return started.value.path().read_bytes()

    def drop(self, name, contents, place="problem"):
        file = {"name": name, "mimeType": "text/plain", "buffer": contents} if contents is not None else name
        self.page.locator(f".drop-{place} input[type=file]").set_input_files(file)

    def close(self):
        self.context.close()
