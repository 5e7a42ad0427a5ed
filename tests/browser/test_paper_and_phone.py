"""What staff get on paper, in PDFs from Chromium, and their menu on a phone."""

import pytest
from playwright.sync_api import expect

from tests.support.pdf import pages_of
from tests.support.teaching import address

EXERCISES = ["warm-wall", "film-temperature", "steam-pipe", "h-from-nusselt", "meaning-of-biot"]
# Pages of many heights put a page's foot at many places.
HEIGHTS = [f"{millimetres}mm" for millimetres in range(237, 298, 10)]
CENTIMETRE = 96 / 2.54


@pytest.fixture
def print_page(site, make, visit):
    course = make.course()
    for name in ("Okafor", "Zielinski"):
        make.member(course, person=make.user(last_name=name))
    page = visit(make.member(course, make.Role.STAFF))
    page.goto(address("print", course, make.assignment(course, EXERCISES)))
    return page


def printed(page, button):
    page.get_by_role("button", name=button).click()
    expect(page.get_by_role("button", name="Print")).to_be_visible()
    margin = dict.fromkeys(("top", "bottom", "left", "right"), "1cm")
    return [
        text for height in HEIGHTS for text in pages_of(page.pdf(width="210mm", height=height, margin=margin))
    ]


def test_every_page_of_the_sheets_names_one_student_and_keeps_headings_with_their_text(print_page):
    for text in printed(print_page, "Make the sheets"):
        assert ("Okafor" in text) != ("Zielinski" in text)
        assert "Correlationsheet" not in text or "(19" in text
        assert "Propertytable" not in text or "Takethenearestrow" in text
        assert "1.Awarmwall" not in text or "isheldat" in text


def test_every_page_of_a_worked_key_names_one_student_and_ends_on_no_heading(print_page):
    print_page.get_by_label("The key has the worked solutions").check()
    pages = printed(print_page, "Make the key")
    titles = print_page.locator(".paper :is(h3, .solution h2, .worked strong)").all_inner_texts()
    for text in pages:
        assert ("Okafor" in text) != ("Zielinski" in text)
        assert not text.endswith(tuple("".join(title.split()) for title in titles))


def test_a_calculation_on_paper_has_room_for_working(print_page):
    print_page.get_by_role("button", name="Make the sheets").click()
    print_page.emulate_media(media="print")
    room = print_page.locator(".paper-problem").first.get_by_text("Working", exact=True)
    assert room.bounding_box()["height"] >= 8 * CENTIMETRE


@pytest.mark.parametrize("width", [320, 375])
def test_the_instructors_menu_shows_every_tab_in_two_rows_on_a_phone(site, make, visit, width):
    course = make.course()
    page = visit(make.member(course, make.Role.INSTRUCTOR), viewport={"width": width, "height": 700})
    page.goto(address("assignments", course))
    boxes = [
        link.bounding_box()
        for link in page.get_by_role("navigation", name="Course").get_by_role("link").all()
    ]
    assert len({box["y"] for box in boxes}) <= 2
    assert max(box["x"] + box["width"] for box in boxes) <= width
