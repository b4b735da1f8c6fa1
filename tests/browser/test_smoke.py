"""What relies most on the libraries, in one visit. `make versions` runs it on the lowest and the newest of them."""

from playwright.sync_api import expect


def test_a_slider_a_handle_a_formula_a_study_an_upload_and_a_saved_picture(visit):
    tab = visit("solvers=cheb2&spectrum=drawn&clusters=0.5:0.5").settled()
    before = tab.data("polynomials")
    tab.press("n")
    tab.until(lambda: tab.data("polynomials") != before)
    tab.settled().drag_handle("density", (0.6, 0.5), (0.36, 0.9))
    tab.until(lambda: not tab.state["clusters"].startswith("0.5:"))
    assert b"<svg" in tab.download(lambda: tab.click("SVG"))
    tab.click("Learn", within="nav")
    expect(tab.page.locator(".lesson [data-tex] svg").first).to_be_visible()
    tab.click("Trade-offs", within="nav")
    tab.click("What to improve")
    tab.until(lambda: [plot["name"] for plot in tab.settled().plots if plot["marks"]] == ["improve-plot"])
    tab.click("Your problem", within="nav")
    tab.drop("a.txt", b"4 1\n1 3")
    tab.see("2 × 2")
    opened_by_link = visit("page=tradeoffs&study=improve&solvers=cheb2")
    opened_by_link.until(lambda: [plot["marks"] > 0 for plot in opened_by_link.plots] == [True])
