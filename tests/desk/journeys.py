"""Steps in the browser that several tests share."""

from playwright.sync_api import expect


class Hand:
    """Works a page, and counts the clicks and keys that the page itself sees."""

    def __init__(self, page):
        self.page, self.events = page, []
        page.expose_function("counted", lambda kind: self.events.append(kind))
        page.add_init_script(
            "for (const kind of ['pointerdown', 'keydown'])"
            " addEventListener(kind, () => counted(kind), true)"
        )
        page.goto("/desk/")

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()

    def take_counts(self):
        """Clicks and keys since the last call."""
        counts = self.events.count("pointerdown"), self.events.count("keydown")
        self.events.clear()
        return counts

    def open_editor(self, button="New warning"):
        self.press(button)
        self.page.wait_for_selector("#editor .map[data-ready]")

    def choose(self, phenomenon="Wind", level="Severe, Likely", lasts="12 h"):
        self.press(phenomenon, "radio")
        self.page.get_by_role("radio", name=level).click()
        self.press(lasts)

    def submit(self):
        self.page.locator("button[value=submit]").click()
        expect(self.page.locator("#state")).to_have_text("Waiting for review")

    def issue_from_queue(self):
        """The board is left to bring the draft by itself."""
        self.page.locator("#queue a").click()
        button = self.page.locator("button.issue")
        label = button.inner_text()
        button.click()
        expect(self.page.locator(".notice.success")).to_be_visible()
        return label

    def draw(self, *corners):
        """Corners are fractions of the map's width and height."""
        self.press("Polygon")
        box = self.page.locator(".leaflet-container").bounding_box()
        for x, y in (*corners, corners[0]):
            self.page.mouse.click(box["x"] + x * box["width"], box["y"] + y * box["height"])
