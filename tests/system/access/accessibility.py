"""What keeps the page in a browser from some of its readers, as axe-core and a few checks of our own find it."""

from tests.live import NODE_MODULES, need_node_package

# Rows repeat their markup, and axe's time grows with the page, so long tables and lists of options are cut short first.
RUN_AXE = """async () => {
  for (const repeated of document.querySelectorAll(":is(tbody > tr, option):nth-child(n + 7)")) repeated.remove();
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const { violations } = await axe.run({ runOnly: tags, resultTypes: ["violations"], preload: false });
  return violations;
}"""


def load_axe(page):
    """The content security policy would refuse a script element, so Playwright puts axe into the page."""
    if page.evaluate("'axe' in window"):
        return
    need_node_package("axe-core")
    source = (NODE_MODULES / "axe-core/axe.min.js").read_text("utf-8")
    page.evaluate(source)
    page.add_init_script(source)  # for the pages that follow, this is faster than sending it each time


def accessibility_faults(page):
    """A sentence for each fault. The page is not fit for further use, since some of its rows are gone."""
    faults = []
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append("The page scrolls sideways.")
    load_axe(page)
    for violation in page.evaluate(RUN_AXE):
        if violation["impact"] in ("serious", "critical"):
            faults.append(f"{violation['help']} ({violation['id']}): {violation['nodes'][0]['html']}")
    return faults
