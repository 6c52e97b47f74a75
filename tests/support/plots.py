"""Looking into the Bokeh plots of a page that is open in Chromium."""

_MODEL = "Bokeh.documents.map((doc) => doc.get_model_by_name(name)).find(Boolean)"
_VIEW = f"[...Bokeh.index.all_views()].find((view) => view.model === {_MODEL})"


def wait_for_plots(page):
    page.wait_for_function(
        "[...document.querySelectorAll('.plot')].every((host) => host.dataset.drawn)"
        " && Bokeh.documents.every((doc) => doc.is_idle)"
    )
    return page


def redrawn(page, host, action):
    """Do something that makes the plot in ``#host`` be built again, and wait for it."""
    before = page.get_attribute(f"#{host}", "data-drawn")
    action()
    page.wait_for_selector(f"#{host}:not([data-drawn='{before}'])")
    wait_for_plots(page)


def model(page, name, expression):
    """A JavaScript expression of ``m``, the model of that name."""
    return page.evaluate(f"(name) => {{ const m = {_MODEL}; return {expression}; }}", name)


def column(page, name, key):
    return model(page, name, f"Array.from(m.data.{key})")


def coloured_pixels(page, host):
    """How many pixels of the canvases in ``#host`` are clearly not grey."""
    count = """(canvases) => canvases.reduce((total, canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        for (let i = 0; i < data.length; i += 4) total += Math.abs(data[i] - data[i + 2]) > 60;
        return total;
    }, 0)"""
    return page.locator(f"#{host} canvas").evaluate_all(count)


def pixel_of(page, name, x, y):
    """Scroll to the named plot; returns where in the window these data coordinates are."""
    place = f"""([name, x, y]) => {{
        const view = {_VIEW};
        view.el.scrollIntoView({{ block: "center" }});
        const {{ left, top }} = view.el.getBoundingClientRect();
        return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)];
    }}"""
    return page.evaluate(place, [name, x, y])
