"""Worked solutions and property tables on a phone."""

import pytest

from exercises import library

PHONE = {"width": 375, "height": 700}
TOO_WIDE = """all => all.filter(box => box.scrollWidth > box.clientWidth)
    .map(box => `${box.scrollWidth - box.clientWidth} px: ${box.textContent.trim()}`)"""


@pytest.fixture
def phone(site, make, visit):
    author = make.member(make.course(), make.Role.INSTRUCTOR)
    page = visit(author, viewport=PHONE)
    return page, f"/exercises/{author.course.bank_id}/library"


def test_no_equation_of_the_library_needs_sideways_scrolling(phone):
    page, address = phone
    too_wide = {}
    for entry in library.entries():
        page.goto(f"{address}/{entry.name}/")
        page.locator(".reference details").evaluate_all("all => all.forEach(each => each.open = true)")
        if found := page.locator(".equations, .formula").evaluate_all(TOO_WIDE):
            too_wide[entry.name] = found
    assert not too_wide, "\n".join(f"{name}: {found}" for name, found in too_wide.items())


def test_a_property_table_says_that_it_goes_on_and_keeps_its_headings_in_view(phone):
    page, address = phone
    page.goto(f"{address}/transformer-case/")
    page.get_by_text("Property table").click()
    sheet = page.get_by_role("group", name="Property table")
    assert page.get_by_text("Scroll the table down and sideways").is_visible()
    sheet.evaluate("box => { box.scrollIntoView({ block: 'center' }); box.scrollTo(9999, 9999) }")
    assert sheet.evaluate("box => box.scrollLeft > 0 && box.scrollTop > 0")
    on_top = """cell => {
        const { x, y, width, height } = cell.getBoundingClientRect();
        return cell.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    }"""
    for cell in ("thead th:first-child", "thead th:last-child", "tbody tr:last-child th"):
        assert sheet.locator(cell).evaluate(on_top), cell
