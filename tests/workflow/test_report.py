import re
from collections import Counter

import pytest

from helpers import read_rows


@pytest.fixture
def report(built, page):
    page.goto((built / "results/report.html").as_uri())
    return page


def test_the_filter_shows_the_claims_with_each_verdict(built, report):
    assert not report.locator("tr[data-verdict]:visible").count()
    report.locator("#claims > summary").click()
    counts = Counter(row["verdict"] for row in read_rows(built / "results/claims.csv"))
    for verdict, count in [*counts.items(), ("all", counts.total())]:
        report.get_by_label(verdict, exact=True).check()
        assert report.locator("tr[data-verdict]:visible").count() == count


def test_every_figure_formula_and_link_works(built, report):
    drawn = report.evaluate("[...document.images].filter(x => x.naturalWidth && x.alt).length")
    assert drawn == len(list((built / "results").rglob("*.png")))
    assert report.locator("mfrac").first.bounding_box()["height"] > 25  # stacked, so typeset
    assert "\\" not in report.inner_text("main")
    assert report.evaluate("[...document.links].every(x => document.querySelector(x.hash))")
    assert report.locator("h2").first.inner_text() == "Findings"


@pytest.mark.parametrize(("media", "width"), [("screen", 360), ("print", 700)])
def test_it_fits_a_phone_and_a_sheet_of_paper(report, media, width):
    report.set_viewport_size({"width": width, "height": 800})
    report.emulate_media(media=media)
    assert report.evaluate("document.documentElement.scrollWidth") <= width


def test_the_summary_links_to_what_exists(built):
    text = (built / "results/README.md").read_text("utf-8")
    links = re.findall(r"\]\((.*?)\)", text)
    assert len(links) > 20
    for link in links:
        assert (
            f'id="{link[1:]}"' in text if link[0] == "#" else (built / "results" / link).is_file()
        )
